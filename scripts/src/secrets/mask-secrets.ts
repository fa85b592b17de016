import { extname } from "node:path";
import { ANSI_ESCAPE } from "../text/ansi.ts";
import { rulesThatMayMatch } from "./secret-hints.ts";

const RULE_PREFIX = "@secretlint/secretlint-rule-";
const MASK = "[secret]";
// secretlint knows only a whole key, but a tool may cut one short or put a margin before each of its lines.
const QUOTED_KEY =
  /-----BEGIN [A-Z ]{0,10}PRIVATE KEY-----(?:[\s\S]{1,40}?[A-Za-z\d+/]{60,}={0,2})+/g;

export interface Secret {
  line: number;
  rule: string;
  /** Offsets into the text. */
  start: number;
  end: number;
}

/** The rules want no letter before a token, but a colour code, a written `\n` or a byte of UTF-8 may read as one. */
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

/** The secrets in a text, in order. */
export async function findSecrets(text: string, path: string): Promise<Secret[]> {
  const rules = rulesThatMayMatch(text);
  return rules.length === 0 ? [] : lint(text, path, rules);
}

/** The secrets in output, which may quote any file. */
export async function secretSpans(text: string): Promise<Pick<Secret, "start" | "end">[]> {
  // The npm rule seeks `_authToken=` only in a file of this name.
  const found = await findSecrets(text, ".npmrc");
  const keys = [...text.matchAll(QUOTED_KEY)].map(({ 0: key, index }) => ({
    start: index,
    end: index + key.length,
  }));
  return [...found, ...keys].sort((a, b) => a.start - b.start || b.end - a.end);
}

/** The text with every secret replaced, and as many lines as before. */
export async function maskSecrets(text: string): Promise<string> {
  let masked = "";
  let done = 0;
  for (const { start, end } of await secretSpans(text)) {
    if (end <= done) continue;
    const from = Math.max(start, done);
    masked += text.slice(done, from) + text.slice(from, end).replace(/[^\r\n]+/g, MASK);
    done = end;
  }
  return masked + text.slice(done);
}
