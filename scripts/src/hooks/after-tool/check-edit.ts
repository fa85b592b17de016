import { statSync } from "node:fs";
import { readKeys } from "../../config/read-keys.ts";
import { relativeInside } from "../../scope/resolve-target.ts";
import { findSecrets } from "../../secrets/mask-secrets.ts";
import { lineAt } from "../../source/line-numbers.ts";
import { readUserFile, USER_FILE_LIMIT } from "../../store/files.ts";
import type { HookContext } from "../context.ts";
import type { Payload } from "../payload.ts";
import { type Replacement, replacementsOf } from "./replacements.ts";
import { type EditProblem, syntaxProblem } from "./syntax-problem.ts";

/**
 * Looks for the opening and the closing marker, since a line of equals signs alone may underline a
 * heading.
 */
async function conflictProblem(file: string, text: string): Promise<EditProblem | undefined> {
  if (!text.includes("<<<<<<<")) return undefined;

  // The parser is loaded only here, so that an ordinary edit does not pay for it.
  const fences = /\.(md|mdx|markdown)$/i.test(file)
    ? (await import("../../text/parse-markdown.ts")).codeFences(text)
    : [];
  const isFenced = (at: number): boolean =>
    fences.some(({ start, end }) => at >= start && at < end);

  const lines = text.split("\n");
  const first = lines.findIndex((line, at) => /^<{7}(\s|$)/.test(line) && !isFenced(at));
  if (first < 0 || !lines.slice(first).some((line) => /^>{7}(\s|$)/.test(line))) return undefined;

  return { line: first + 1, message: "A merge conflict is unresolved." };
}

async function secretProblem(
  { file, before = "", after }: Replacement,
  text: string,
): Promise<EditProblem | undefined> {
  const lines = after.split("\n");
  const secret = (await findSecrets(after, file)).find(
    ({ line, start, end }) =>
      !before.includes(after.slice(start, end)) &&
      !`${lines[line - 2]}${lines[line - 1]}`.includes("wavegate-allow"),
  );
  if (!secret) return undefined;

  const at = text.indexOf(after.slice(secret.start, secret.end));
  return {
    line: at < 0 ? secret.line : lineAt(text, at),
    message: `The new text holds a secret (${secret.rule}). Read it from the environment instead.`,
  };
}

async function problemsIn(
  file: string,
  replacements: readonly Replacement[],
): Promise<EditProblem[]> {
  const stat = statSync(file, { throwIfNoEntry: false });
  const text =
    stat?.isFile() && stat.size <= USER_FILE_LIMIT ? readUserFile(file)?.text : undefined;
  if (text === undefined) return [];

  const secrets = await Promise.all(
    replacements.map((replacement) => secretProblem(replacement, text)),
  );
  const malformed = (await conflictProblem(file, text)) ?? (await syntaxProblem(file, text));
  return [malformed, ...secrets].filter((problem) => problem !== undefined);
}

/**
 * A quick check of the files that a call has just written, for conflict markers, JSON or YAML
 * syntax errors and new secrets.
 */
export async function checkEdit(
  payload: Payload,
  { root, bound }: HookContext,
): Promise<string | undefined> {
  const replacements = payload.event === "PostToolUse" ? replacementsOf(payload) : [];
  if (replacements.length === 0) return undefined;

  const gates = bound
    ? bound.view.gates
    : readKeys(root, ["enforcement-gates"])["enforcement-gates"];
  if (gates?.["post-edit-validate"] === false) return undefined;

  const lines: string[] = [];
  for (const file of new Set(replacements.map(({ file }) => file))) {
    const own = replacements.filter((replacement) => replacement.file === file);
    for (const { line, message } of await problemsIn(file, own)) {
      lines.push(`${relativeInside(root, file) ?? file}:${line}: ${message}`);
    }
  }

  return lines.length > 0 ? `Wavegate checked your edit:\n${lines.join("\n")}` : undefined;
}
