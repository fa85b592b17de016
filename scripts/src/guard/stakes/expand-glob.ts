import { readdirSync } from "node:fs";
import { join } from "node:path";
import { GLOB, GLOB_ANY_DEPTH, isGlob } from "../marks.ts";
import { entryAt, isFolder } from "../on-disk.ts";
import { pathBelow } from "../paths.ts";
import { matchesName } from "../wildcard.ts";
import { mustHold } from "./repo.ts";
import { fixedPart } from "./suspects.ts";

const MOST_ENTRIES = 50_000;
/** A search through these finds nothing of the user's, and would take most of the time. */
const NOT_SEARCHED = ["node_modules", ".venv"];

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    mustHold(!isFolder(folder));
    return [];
  }
}

function matchesSegment(segment: string, name: string): boolean {
  const bracket = new RegExp(`${GLOB}\\[([!^]?)([^\\]]+)\\]`).exec(segment);
  if (!bracket) return matchesName(segment.replaceAll(GLOB, ""), name);

  const [whole, negation, members = ""] = bracket;
  mustHold(!/[[\\]/.test(members));
  const fits = new RegExp(`[${negation && "^"}${members}]`);
  return [...new Set(name)].some(
    (letter) =>
      fits.test(letter) &&
      matchesSegment(
        segment.replace(whole, () => letter),
        name,
      ),
  );
}

/**
 * The paths on disk that a glob matches. A shell passes over hidden names, and `find`, whose
 * results are also written as globs, does not.
 */
export function expandGlob(marked: string, withHidden: boolean): string[] {
  let entries = 0;

  function below(folder: string, segments: readonly string[]): string[] {
    const [segment, ...rest] = segments;
    if (segment === undefined) return entryAt(folder) ? [folder] : [];
    if (!isGlob(segment)) return below(join(folder, segment), rest);

    const names = namesIn(folder).filter(
      (name) => withHidden || !name.startsWith(".") || segment.startsWith("."),
    );
    entries += names.length;
    mustHold(entries < MOST_ENTRIES);
    if (segment !== GLOB_ANY_DEPTH) {
      return names
        .filter((name) => matchesSegment(segment, name))
        .flatMap((name) => below(join(folder, name), rest));
    }

    const deeper = names.filter(
      (name) => !NOT_SEARCHED.includes(name) && entryAt(join(folder, name))?.isDirectory(),
    );
    return [
      ...below(folder, rest),
      ...deeper.flatMap((name) => below(join(folder, name), segments)),
    ];
  }

  const start = fixedPart(marked);
  return below(start, (pathBelow(start, marked) ?? "").split("/").filter(Boolean));
}
