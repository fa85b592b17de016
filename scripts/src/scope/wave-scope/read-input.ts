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

/** `exitIfAbsent` differs between the scope file and the lists beside it, and scripts depend on that. */
export function readJsonInput(file: string, exitIfAbsent: 1 | 2): JsonInput {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const absent = isMissing(cause);
    throw new WavegateError(
      "unreadable",
      `Cannot read ${file}: ${absent ? "there is no such file." : messageOf(cause)}`,
      {
        hint: "Check the path, and that it is a file you may read.",
        exitCode: absent ? exitIfAbsent : 2,
      },
    );
  }

  return parseInput(file, bytes);
}

/** What is wrong with the patterns of a list. Entries that are no text are left to the caller. */
export function patternProblems(list: unknown, keys: KeyPath): InputProblem[] {
  return (Array.isArray(list) ? list : []).flatMap((entry: unknown, at) => {
    const result = typeof entry === "string" ? normalizePattern(entry) : undefined;
    return result && "problem" in result ? { keys: [...keys, at], message: result.problem } : [];
  });
}

/** Throws all faults at once, each with its line. */
export function refuseProblems(
  { name, text }: JsonInput,
  faults: InputProblem[],
  hint: string,
): void {
  if (faults.length === 0) return;

  const { lineOf } = parseLocated(text, name);

  const locate = ({ keys, message }: InputProblem): Problem => ({
    file: name,
    line: lineOf(keys),
    path: formatKeyPath(keys) || undefined,
    message,
  });

  throw problemsError("bad-scope", name, faults.map(locate), hint);
}
