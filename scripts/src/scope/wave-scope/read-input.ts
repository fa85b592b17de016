import { readFileSync } from "node:fs";
import { messageOf } from "../../errors/causes.ts";
import { type Problem, problemsError, WavegateError } from "../../errors/wavegate-error.ts";
import { isMissing, tooLarge, USER_FILE_LIMIT } from "../../store/files.ts";
import { formatKeyPath, type KeyPath } from "../../store/schema-problems.ts";
import { parseLocated } from "../../store/yaml-document.ts";
import { decodeText, readableText } from "../../text/decode.ts";
import { oneLine } from "../../text/phrases.ts";
import { normalizePattern } from "../pattern.ts";

export interface JsonInput {
  name: string;
  text: string;
  data: unknown;
}

export interface InputProblem {
  keys: KeyPath;
  message: string;
}

export function parseInput(name: string, bytes: Buffer): JsonInput {
  if (bytes.length > USER_FILE_LIMIT) throw tooLarge(name);

  const text = readableText(decodeText(bytes));
  try {
    return { name, text, data: JSON.parse(text) };
  } catch (cause) {
    throw new WavegateError("not-json", `${name} is not valid JSON: ${oneLine(messageOf(cause))}`, {
      hint: "Fix it. JSON takes double quotes, and neither comments nor trailing commas.",
    });
  }
}

/**
 * The exit code for a missing file differs between the scope file and the lists of agents or paths,
 * and users' scripts depend on that.
 */
export function readJsonInput(file: string, exitIfAbsent: 1 | 2): JsonInput {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const absent = isMissing(cause);
    const reason = absent ? "there is no such file." : messageOf(cause);
    throw new WavegateError("unreadable", `Cannot read ${file}: ${reason}`, {
      hint: "Check the path, and that it is a file you may read.",
      exitCode: absent ? exitIfAbsent : 2,
    });
  }

  return parseInput(file, bytes);
}

/** The invalid patterns in a list. Entries that are not strings are left to the caller. */
export function patternProblems(list: unknown, keys: KeyPath): InputProblem[] {
  if (!Array.isArray(list)) return [];

  const problems: InputProblem[] = [];
  for (const [at, entry] of list.entries()) {
    if (typeof entry !== "string") continue;
    const result = normalizePattern(entry);
    if ("problem" in result) problems.push({ keys: [...keys, at], message: result.problem });
  }
  return problems;
}

/**
 * Throws one error that lists all the problems, each with its line. Does nothing if there are none.
 */
export function refuseProblems(
  { name, text }: JsonInput,
  problems: InputProblem[],
  hint: string,
): void {
  if (problems.length === 0) return;

  const { lineOf } = parseLocated(text, name);

  const locate = ({ keys, message }: InputProblem): Problem => ({
    file: name,
    line: lineOf(keys),
    path: formatKeyPath(keys) || undefined,
    message,
  });

  throw problemsError("bad-scope", name, problems.map(locate), hint);
}
