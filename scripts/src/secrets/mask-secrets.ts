import { extname } from "node:path";
import { ANSI_ESCAPE } from "../text/ansi.ts";
import { isExampleCredential } from "./example-credentials.ts";
import { findCredentials, PRIVATE_KEY_BODY } from "./find-credentials.ts";
import { rulesThatMayMatch } from "./secret-hints.ts";
import { maskSpans, spansMatching, type TextSpan } from "./spans.ts";

const RULE_PREFIX = "@secretlint/secretlint-rule-";

export interface Secret extends TextSpan {
  line: number;
  rule: string;
}

/**
 * secretlint ignores a token that follows a letter. A colour code, a written `\n` or a byte of
 * UTF-8 may end in one, so they are replaced with filler of the same length.
 */
function blankEscapes(text: string): string {
  return text
    .replace(ANSI_ESCAPE, (code) => " ".repeat(code.length))
    .replace(/\\[nrt]/g, "  ")
    .replace(/[\x80-\xff]/g, "¤");
}

async function lint(text: string, path: string, ruleNames: readonly string[]): Promise<Secret[]> {
  const [{ lintSource }, preset] = await Promise.all([
    import("@secretlint/core"),
    import("@secretlint/secretlint-rule-preset-recommend"),
  ]);
  const rules = preset.rules
    .filter(({ meta }) => ruleNames.includes(meta.id.slice(RULE_PREFIX.length)))
    .map((rule) => ({ id: rule.meta.id, rule, options: { enableIDScanRule: true } }));
  const content = blankEscapes(text);
  const { messages } = await lintSource({
    source: { content, filePath: path, ext: extname(path), contentType: "text" },
    options: { config: { rules }, noPhysicFilePath: true },
  });

  return messages
    .filter(({ messageId }) => messageId !== "AWSAccountID")
    .map(({ ruleId, range, loc, data }) => {
      // Some rules give a range that starts at the key's name and so misses the end of its value.
      const ends = Object.values(data ?? {}).map((value) => {
        const at = content.slice(range[0], range[1] + 200).indexOf(String(value));
        return at < 0 ? 0 : range[0] + at + String(value).length;
      });
      const end = Math.max(range[1], ...ends);
      return { line: loc.start.line, rule: ruleId.slice(RULE_PREFIX.length), start: range[0], end };
    })
    .sort((a, b) => a.start - b.start);
}

async function knownShapes(text: string, path: string): Promise<Secret[]> {
  const rules = rulesThatMayMatch(text);
  return rules.length === 0 ? [] : lint(text, path, rules);
}

/**
 * The secrets of a known shape in a text, in order. These can block a commit, so examples, and the
 * credentials that are known only by their position, are not among them.
 */
export async function findSecrets(text: string, path: string): Promise<Secret[]> {
  const found = await knownShapes(text, path);
  return found.filter(({ start, end }) => !isExampleCredential(text.slice(start, end)));
}

async function knownTokenSpans(text: string): Promise<TextSpan[]> {
  // Output may quote any file, and the npm rule seeks `_authToken=` only in a file of this name.
  const found = await knownShapes(text, ".npmrc");
  // secretlint knows a private key only when it is whole.
  return [...found, ...spansMatching(text, PRIVATE_KEY_BODY)];
}

/** All that is masked in a text: known token shapes, and credentials found by their position. */
export async function secretSpans(text: string): Promise<TextSpan[]> {
  return [...(await knownTokenSpans(text)), ...findCredentials(text)];
}

/** False only where `maskSecrets` would change nothing. It does not load secretlint. */
export function mayHoldSecret(text: string): boolean {
  return rulesThatMayMatch(text).length > 0 || findCredentials(text).length > 0;
}

/** The text with every secret replaced, and as many lines as before. */
export async function maskSecrets(text: string): Promise<string> {
  return maskSpans(text, await secretSpans(text));
}

/**
 * Masks only the known token shapes. It is for texts that are compared after masking, where
 * `password: "a"` and `password: "b"` must stay different.
 */
export async function maskKnownTokens(text: string): Promise<string> {
  return maskSpans(text, await knownTokenSpans(text));
}
