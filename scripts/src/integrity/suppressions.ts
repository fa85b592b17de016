import type { Language } from "../source/languages.ts";
import type { Weakening } from "./kinds.ts";
import { take } from "./multiset.ts";
import { normalise, type SourceChange, type SourceFile } from "./source.ts";
import { isTestFile } from "./tests/read-tests.ts";
import { quoted, weakening } from "./weakening.ts";

// A directive opens its comment; anywhere else it is only being talked about.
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
  home: string;
  line: number;
  text: string;
  /** Directives of one family differ only in spelling or reach. */
  family: string;
  /** Empty where it silences everything. */
  rules: string[];
  /** The code that it stands on or above. */
  target: string;
}

function rulesOf(name: string, tail: string): string[] {
  if (/^@ts|^wavegate|ignore$|cover$/.test(name) && !/^(?:biome|type|pyright|lint)/.test(name)) {
    return [];
  }
  const [list = ""] =
    /^[\s:=[]*(?:[\w@/:.-]*\w\s*,\s*)*(?:[\w@/:.-]*\w)?/.exec(tail.split(/ --|\*\//)[0] ?? "") ??
    [];
  return list.match(/[\w@][\w@/:.-]*/g) ?? [];
}

function suppressionsIn(source: SourceFile, home: string): Suppression[] {
  const pattern = source.language && DIRECTIVES[source.language];
  if (!pattern) return [];

  const attributes = source.language === "rust" ? source.code.matchAll(RUST_ATTRIBUTE) : [];
  const lines = source.uncommented.split("\n");
  return (
    [...source.comments.matchAll(pattern), ...attributes]
      // In a test it asserts that something does not compile.
      .filter(([, name]) => name !== "@ts-expect-error" || !isTestFile(source))
      .map(({ 0: text, 1: name = "", 2: tail = "", index }) => {
        const line = source.lineAt(index);
        const target =
          lines.slice(line - 1, line + 3).find((code) => /^\s*[^\s#]/.test(code)) ?? "";
        const family = name
          .toLowerCase()
          .replace(/\s|-next(?=-line)/g, "")
          .replace("expect-error", "ignore")
          .replace("expect", "allow");

        return {
          file: source.path,
          home,
          line,
          text,
          family,
          rules: rulesOf(name, tail),
          target: normalise(target),
        };
      })
  );
}

function covers(old: Suppression, now: Suppression): boolean {
  const noWider =
    old.rules.length === 0 ||
    (now.rules.length > 0 && now.rules.every((rule) => old.rules.includes(rule)));
  return old.family === now.family && noWider;
}

/** Suppressions that are new or wider. One that moved with its code, or whose line was edited, is neither. */
export function addedSuppressions(changes: readonly SourceChange[]): Weakening[] {
  const old = changes.flatMap(({ before, after }) => suppressionsIn(before, after.path));
  let fresh = changes.flatMap(({ after }) => suppressionsIn(after, after.path));
  for (const fields of [["home", "target"], ["target"], ["home"]] as const) {
    fresh = fresh.filter(
      (now) =>
        !take(old, (was) => fields.every((field) => was[field] === now[field]) && covers(was, now)),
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
