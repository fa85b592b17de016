import type { ChangedText } from "../../gate/scan/changed-files.ts";
import { cutOut } from "../brackets.ts";
import { without } from "../multiset.ts";
import { sourceOf } from "../source-file.ts";
import { readTests } from "../tests/read-tests.ts";

const IMPORT = /^(?:import|from|use|using|require(?:_relative)?)\b/;
const KEYWORDS = new Set(["import", "from", "use", "using", "static", "type", "as", "src"]);

const linesOf = (text: string): string[] =>
  text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && line !== ";");
const wordsOf = (text: string): string[] => text.match(/[\w$]+/g) ?? [];

/**
 * Whether a file only gained whole tests, and imports for them. That is the commonest change by far,
 * and the gate has then already run the old tests as they were.
 */
export function onlyAddsTests({ path, oldPath, before, after }: ChangedText): boolean {
  if (path !== oldPath || !before || !after) return false;

  const old = sourceOf(path, before);
  const now = sourceOf(path, after);
  const titles = new Set(readTests(old, path).tests.map(({ title }) => title));
  const added = readTests(now, path).tests.filter(({ title }) => !titles.has(title));
  // A focused test stops the others from running.
  if (added.some(({ markers }) => markers.some(({ kind }) => kind === "test-focused")))
    return false;

  const oldLines = linesOf(old.uncommented);
  const newLines = linesOf(
    cutOut(
      now.uncommented,
      added.map(({ whole }) => whole),
    ),
  );
  const code = (lines: string[]): string => lines.filter((line) => !IMPORT.test(line)).join("\n");
  const imported = (lines: string[]): string[] =>
    wordsOf(lines.filter((line) => IMPORT.test(line)).join());
  if (code(oldLines) !== code(newLines)) return false;

  // A new import of a name that the old tests use would change what they test.
  const used = new Set(wordsOf(code(oldLines)));
  const gained = without(imported(newLines), imported(oldLines), String);
  const lost = without(imported(oldLines), imported(newLines), String);
  return lost.length === 0 && gained.every((word) => KEYWORDS.has(word) || !used.has(word));
}
