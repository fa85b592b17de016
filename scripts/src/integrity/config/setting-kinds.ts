import { listSome } from "../../text/phrases.ts";
import { without } from "../multiset.ts";
import { loosenedArguments } from "./commands.ts";
import { coveredBy } from "./covered-by.ts";
import type { SettingKind } from "./tools.ts";

/**
 * How a setting's values got looser, in words that follow its name, or undefined where they did
 * not.
 */
type DescribeLoosening = (before: string[], after: string[]) => string | undefined;

/** Excluding these hides no source: installed, built or sample files, or a spread of the defaults. */
const NOT_SOURCE =
  /^\W*(?:node_modules|dist|build|out|coverage|target|vendor|\.?venv|next|git|nyc_output|orchestrator|_*generated_*|_*fixtures_*|testdata|examples?|benchmarks?|docs|tmp|cache|wrangler|turbo)\W*$|^\.\.\.|\*\.(?:d\.ts|min\.js|generated\.\w+)$/;
/** Linters that golangci-lint has dropped or merged, or now counts as formatters. */
const RETIRED =
  /^(?:deadcode|execinquery|exportloopref|gas|gci|gofmt|gofumpt|goimports|golint|gomnd|gosimple|ifshort|interfacer|maligned|megacheck|scopelint|structcheck|stylecheck|tenv|typecheck|varcheck)$/;
/** The rule levels of ESLint, Biome and Clippy on one scale. Higher is stricter. */
const RANKS: Record<string, number> = {
  off: 0,
  0: 0,
  allow: 0,
  info: 1,
  warn: 2,
  1: 2,
  on: 3,
  error: 3,
  2: 3,
  deny: 3,
  forbid: 3,
};

const countOf = (values: string[], value: string): number =>
  values.filter((item) => item === value).length;
const gained = (before: string[], after: string[], value: string): boolean =>
  countOf(after, value) > countOf(before, value);
const numbers = (values: string[]): number[] => values.map(Number).filter(Number.isFinite);
const listed = (verb: string, values: string[]): string | undefined =>
  values.length > 0 ? `${verb} ${listSome(values, 5)}` : undefined;

function newlyExcluded(before: string[], after: string[]): string[] {
  const wasExcluded = coveredBy(before);
  return after.filter(
    (entry) => !NOT_SOURCE.test(entry) && !entry.startsWith("!") && !wasExcluded(entry),
  );
}

const exclusions: DescribeLoosening = (before, after) =>
  listed("now has", newlyExcluded(before, after));

const scope: DescribeLoosening = (before, after) => {
  const negated = (values: string[]): string[] =>
    values.filter((value) => value.startsWith("!")).map((value) => value.replace(/^!+/, ""));
  const plain = (values: string[]): string[] => values.filter((value) => !value.startsWith("!"));

  // With no list, a tool checks everything. A first list is certain to narrow that only if it names
  // single files.
  const narrowed =
    before.length === 0 && after.length > 0 && after.every((entry) => /^[^*]+\.\w+$/.test(entry));
  if (narrowed) return listed("is now only", after);

  const isKept = coveredBy(plain(after));
  const dropped = plain(after).length > 0 ? plain(before).filter((entry) => !isKept(entry)) : [];
  return (
    listed("no longer has", dropped) ??
    listed("now leaves out", newlyExcluded(negated(before), negated(after)))
  );
};

/**
 * An entry is still enabled if a wider one is: `E` includes `E501`, and a plugin's strict preset
 * includes its recommended one.
 */
const enabled: DescribeLoosening = (before, after) => {
  const familyOf = (name: string): string =>
    name
      .replace(/^plugin:|^@/, "")
      .replace(/^(?:js|eslint)\b.*/, "eslint")
      .replace(/^tseslint/, "typescript-eslint")
      .split(/[./:]/)[0] ?? name;

  const now = new Set(after);
  const families = new Set(after.map(familyOf));
  const strictFamilies = new Set(after.filter((name) => /strict|all/.test(name)).map(familyOf));

  function hasCodePrefix(old: string): boolean {
    const [, letters, digits = ""] = /^([A-Z]+)(\d{0,9})$/.exec(old) ?? [];
    return (
      letters !== undefined &&
      [...digits].some((_, length) => now.has(letters + digits.slice(0, length)))
    );
  }

  const isKept = (old: string): boolean =>
    now.has("ALL") ||
    RETIRED.test(old) ||
    hasCodePrefix(old) ||
    (/strict|all/.test(old) ? strictFamilies : families).has(familyOf(old));

  return listed(
    "no longer has",
    before.filter((old) => !isKept(old)),
  );
};

const severity: DescribeLoosening = (before, after) => {
  // In `["error", 2]`, only the first number is a level. Later ones are the rule's options.
  const levels = (values: string[]): string[] =>
    values.filter((value, at) => Object.hasOwn(RANKS, value) && (at === 0 || !/\d/.test(value)));
  const rank = (value: string): number => RANKS[value] ?? 0;
  const old = levels(before);
  const now = levels(after);
  const highest = Math.max(...old.map(rank));
  if (now.length === 0) return highest > 0 ? "is no longer set" : undefined;

  const lowered = without(now, old, (value) => String(rank(value))).find(
    (value) => rank(value) === 0 || rank(value) < highest,
  );
  return lowered && `is now ${lowered}`;
};

export const LOOSENING_BY_KIND: Record<SettingKind, DescribeLoosening> = {
  "strict-flag": (before, after) => {
    if (gained(before, after, "false")) return "is now false";
    return before.includes("true") && !after.includes("true") ? "is no longer on" : undefined;
  },
  "lax-flag": (before, after) => (gained(before, after, "true") ? "is now on" : undefined),
  exclusions,
  scope,
  enabled,
  floor: (before, after) => {
    const old = numbers(before);
    const now = numbers(after);
    if (old.length === 0 || (now.length > 0 && Math.min(...now) >= Math.min(...old))) {
      return undefined;
    }

    return now.length === 0
      ? "is no longer set"
      : `fell from ${Math.min(...old)} to ${Math.min(...now)}`;
  },
  ceiling: (before, after) => {
    const old = Math.max(0, ...numbers(before));
    const now = Math.max(0, ...numbers(after));
    return now > old ? `rose to ${now}` : undefined;
  },
  severity,
  arguments: (before, after) => loosenedArguments(before.join(" "), after.join(" ")),
};
