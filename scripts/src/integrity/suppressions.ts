import type { Language } from "../source/languages.ts";
import type { Weakening } from "./kinds.ts";
import { takeFirst } from "./multiset.ts";
import { normalise } from "./normalise.ts";
import type { SourceChange, SourceFile } from "./source-file.ts";
import { isTestFile } from "./tests/read-tests.ts";
import { quoted, weakening } from "./weakening.ts";

// A directive counts only at the start of its comment. Elsewhere it is merely mentioned.
const directive = (opener: string, names: string): RegExp =>
  new RegExp(String.raw`(?:${opener})[ \t]*(${names}|wavegate-allow)(?![\w-])([^\n#]*)`, "gi");

const DIRECTIVES: Partial<Record<Language, RegExp>> = {
  javascript: directive(
    String.raw`\/\/+|\/\*+\s*|<!--`,
    String.raw`@ts-(?:ignore|nocheck|expect-error)|(?:es|ox)lint-disable(?:-next-line|-line)?|eslint(?= [\w/@-]+: *\[?["']?(?:off|0))|biome-ignore(?:-all|-start)?|deno-lint-ignore(?:-file)?|tslint:disable[\w-]*|(?:istanbul|[cv]8|node:coverage) (?:ignore|disable)`,
  ),
  python: directive(
    "#",
    String.raw`(?:(?:ruff|flake8): *)?noqa|(?:type|pyright|ty|ruff): *ignore|mypy: *(?:ignore-errors|disable-error-code|allow-[\w-]+)|(?:pylint|ruff): *(?:disable(?:-next)?|skip-file)|pragma: *no (?:cover|branch)|nosec`,
  ),
  go: directive(String.raw`\/\/`, "nolint|lint:(?:file-)?ignore|#nosec|revive:disable[\\w-]*"),
  rust: directive(String.raw`\/\/`, "(?:GR|L)COV_EXCL_(?:LINE|START)"),
};
const RUST_ATTRIBUTE = /#!?\[(?:cfg_attr\([^\]]*?)?\b(allow|expect)\(([^)]*)\)/g;

interface Suppression {
  file: string;
  /** The file's path after the change, so that a moved file is still the same file. */
  currentPath: string;
  line: number;
  text: string;
  /** Directives of one family differ only in spelling or reach. */
  family: string;
  /** Empty where it silences everything. */
  rules: string[];
  /** The normalised line of code that it applies to. */
  target: string;
}

/** The rules that a directive lists. Some directives take none, so what follows them is prose. */
function rulesOf(name: string, tail: string): string[] {
  const takesNoRules =
    /^@ts|^wavegate|ignore$|cover$/.test(name) && !/^(?:biome|type|pyright|lint)/.test(name);
  if (takesNoRules) return [];

  const beforeReason = tail.split(/ --|\*\//)[0] ?? "";
  const commaList =
    /^[\s:=[]*(?:[\w@/:.-]*\w\s*,\s*)*(?:[\w@/:.-]*\w)?/.exec(beforeReason)?.[0] ?? "";
  return commaList.match(/[\w@][\w@/:.-]*/g) ?? [];
}

function familyOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/\s|-next(?=-line)/g, "")
    .replace("expect-error", "ignore")
    .replace("expect", "allow");
}

function suppressionsIn(source: SourceFile, currentPath: string): Suppression[] {
  const pattern = source.language && DIRECTIVES[source.language];
  if (!pattern) return [];

  const attributes = source.language === "rust" ? source.code.matchAll(RUST_ATTRIBUTE) : [];
  const lines = source.uncommented.split("\n");
  // In a test, `@ts-expect-error` asserts that something does not compile.
  const matches = [...source.comments.matchAll(pattern), ...attributes].filter(
    ([, name]) => name !== "@ts-expect-error" || !isTestFile(source),
  );

  return matches.map(({ 0: text, 1: name = "", 2: tail = "", index }) => {
    const line = source.lineAt(index);
    const target = lines.slice(line - 1, line + 3).find((code) => /^\s*[^\s#]/.test(code)) ?? "";
    return {
      file: source.path,
      currentPath,
      line,
      text,
      family: familyOf(name),
      rules: rulesOf(name, tail),
      target: normalise(target),
    };
  });
}

function covers(old: Suppression, now: Suppression): boolean {
  const noWider =
    old.rules.length === 0 ||
    (now.rules.length > 0 && now.rules.every((rule) => old.rules.includes(rule)));
  return old.family === now.family && noWider;
}

/**
 * Suppressions that are new or wider. One that moved with its code, or whose line was edited, is
 * neither.
 */
export function addedSuppressions(changes: readonly SourceChange[]): Weakening[] {
  const old = changes.flatMap(({ before, after }) => suppressionsIn(before, after.path));
  let fresh = changes.flatMap(({ after }) => suppressionsIn(after, after.path));

  // Each old suppression accounts for one new one. The closest matches are made first.
  for (const fields of [["currentPath", "target"], ["target"], ["currentPath"]] as const) {
    fresh = fresh.filter(
      (now) =>
        !takeFirst(
          old,
          (was) => fields.every((field) => was[field] === now[field]) && covers(was, now),
        ),
    );
  }

  return fresh.map((found) => {
    const subject = `${found.family}:${found.rules.join()}:${found.target}`;
    return weakening(
      "suppression-added",
      found,
      subject,
      `${quoted(found.text)} silences a check.`,
    );
  });
}
