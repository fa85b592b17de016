import { realpathSync, type Stats, statSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { lineAt } from "../../source/line-numbers.ts";
import { listIfPresent, readUserFile } from "../../store/files.ts";
import type { KeyPath } from "../../store/schema-problems.ts";
import type { DecodedText } from "../../text/decode.ts";
import type { Located } from "./located.ts";
import { error, type PluginProblem, warning } from "./problem.ts";

/** Undefined for whatever cannot be reached: a missing path, a broken link, a loop of links. */
export function statOf(root: string, path: string): Stats | undefined {
  try {
    return statSync(resolve(root, path));
  } catch {
    return undefined;
  }
}

export function requireFolder(folder: string): string {
  if (statOf(folder, ".")?.isDirectory()) return resolve(folder);
  throw new WavegateError("not-a-folder", `${folder} is not a folder.`, {
    hint: "Name the top folder of a plugin or a project.",
  });
}

/** The markdown files at or under a path, sorted. Links are followed, as the host follows them. */
export function listMarkdown(root: string, path: string, ancestors: string[] = []): string[] {
  const stat = statOf(root, path);
  if (!stat?.isDirectory()) return stat?.isFile() && path.endsWith(".md") ? [path] : [];

  const real = realpathSync(join(root, path));
  // A symbolic link leads back to a folder above.
  if (ancestors.includes(real)) return [];

  return listIfPresent(real)
    .filter((name) => name !== "node_modules" && name !== ".git")
    .sort()
    .flatMap((name) => listMarkdown(root, posix.join(path, name), [...ancestors, real]));
}

/**
 * Claude Code reads only UTF-8, and accepts a byte-order mark only in Markdown and under
 * `.claude*`.
 */
function encodingProblems(file: string, { encoding, bom, lineEnd }: DecodedText): PluginProblem[] {
  if (encoding === "windows-1252") {
    return [
      warning(
        "encoding",
        { file },
        "This is not UTF-8, so the host garbles some characters. Save it as UTF-8.",
      ),
    ];
  }
  if (encoding !== "utf-8") {
    return [error("encoding", { file }, `The host cannot read ${encoding}. Save it as UTF-8.`)];
  }
  if (file.endsWith(".md")) {
    return lineEnd === "\r"
      ? [error("encoding", { file }, "The host needs LF or CRLF line ends, not CR.")]
      : [];
  }

  const message =
    "A byte-order mark stops a plugin's hooks and servers from loading. Save it as UTF-8 without one.";
  return bom && !file.startsWith(".claude") ? [error("encoding", { file }, message)] : [];
}

/**
 * A file's text, or undefined where there is none to read. What is wrong with it is added to
 * `problems`.
 */
export function readText(
  root: string,
  file: string,
  problems: PluginProblem[],
): string | undefined {
  try {
    const decoded = readUserFile(resolve(root, file));
    if (decoded) problems.push(...encodingProblems(file, decoded));
    return decoded?.text;
  } catch (cause) {
    problems.push(error("encoding", { file }, messageOf(cause)));
    return undefined;
  }
}

/** Strict JSON, as the host reads it. */
export function readJson(
  root: string,
  file: string,
  problems: PluginProblem[],
): Located | undefined {
  const text = readText(root, file, problems);
  if (text === undefined) return undefined;

  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  if (errors[0] || !tree) {
    const cause = errors[0]
      ? printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&")
      : "no value";
    const place = { file, line: lineAt(text, errors[0]?.offset ?? 0) };
    problems.push(error("manifest", place, `This is not valid JSON: ${cause.toLowerCase()}.`));
    return undefined;
  }

  // For a key that is missing, the line of its nearest parent.
  const lineOf = (keys: KeyPath): number => {
    const node = findNodeAtLocation(tree, keys);
    return node ? lineAt(text, node.offset) : lineOf(keys.slice(0, -1));
  };

  return { file, data: JSON.parse(text), lineOf };
}
