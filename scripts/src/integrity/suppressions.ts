import { addedLines } from "../gate/scan/added-lines.ts";
import { fileRoleOf } from "../source/file-roles.ts";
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
  ruby: directive("#", "rubocop: *(?:disable|todo)|standard:disable|:nocov:"),
  jvm: directive(String.raw`\/\/`, "NOSONAR|NOPMD|CHECKSTYLE:OFF"),
};
/** Suppressions that are written as code. Groups: the name, and the rules. */
const ATTRIBUTES: Partial<Record<Language, RegExp>> = {
  rust: /#!?\[(?:cfg_attr\([^\]]*?)?\b(allow|expect)\(([^)]*)\)/g,
  jvm: /@(SuppressWarnings)\(([^)]*)\)/g,
  csharp:
    /(?:#pragma |\[(?:assembly: *)?)(warning disable|SuppressMessage|ExcludeFromCodeCoverage)([^\n/]*)/g,
};
/** Directives that reach to the end of the file, or to one that ends them. */
const OPEN_ENDED =
  /@ts-nocheck|(?:es|ox)lint-disable(?![\w-])|eslint [\w/@-]+:|-(?:all|start|file)\b|:file-|(?:ruff|flake8): *noqa|mypy:|#!\[|assembly:|ignore (?:file|start)|_START/i;
/** Directives that are open-ended unless they follow code on its line, or are switched on again. */
const PAIRED = /pylint: *disable(?!-next)|(?:rubocop|standard): *(?:disable|todo)|warning disable/;
/** These concern one thing, though they name no rule. */
const COVERAGE = /cover|istanbul|[cv]8|nocov|_EXCL/i;
const SINGLE_PURPOSE = new RegExp(`${COVERAGE.source}|@ts-expect-error`, "i");
/** Four words in a row after the rule. */
const GIVES_REASON = /(?:--|\/\/|[:#-]) .*?(?:[A-Za-z']+,? ){3}[A-Za-z]+/;
const EVERY_RULE = /^(?:(?:clippy::)?all|warnings|lint)$/i;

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
  /** It silences one named rule, or a few, for one line or one item. */
  isNarrow: boolean;
  /** It names its rules, however far it reaches. */
  isNamed: boolean;
  /** Where its target is. */
  targetLine: number;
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
  const attribute = source.language && ATTRIBUTES[source.language];
  const attributes = [...(attribute ? source.uncommented.matchAll(attribute) : [])].filter(
    ({ index }) => source.code[index] !== " ",
  );
  const lines = source.uncommented.split("\n");
  // In a test, `@ts-expect-error` asserts that something does not compile.
  const matches = [...(pattern ? source.comments.matchAll(pattern) : []), ...attributes].filter(
    ([, name]) => name !== "@ts-expect-error" || !isTestFile(source),
  );

  return matches.map(({ 0: text, 1: name = "", 2: tail = "", index }) => {
    const line = source.lineAt(index);
    const below = lines.slice(line - 1, line + 3).findIndex((code) => /^\s*[^\s#@[]/.test(code));
    const target = below < 0 ? "" : (lines[line - 1 + below] ?? "");
    const rules = rulesOf(name, tail.replace(/["{}(]|value *=/g, " "));

    const isClosed = /(?:enable|restore)\b/.test(
      source.parsable.slice(index).split("\n", 30).join(),
    );
    const isOpenEnded = OPEN_ENDED.test(text) || (PAIRED.test(text) && below !== 0 && !isClosed);
    const isNamed =
      rules.length > 0 ? !rules.some((rule) => EVERY_RULE.test(rule)) : SINGLE_PURPOSE.test(name);
    return {
      file: source.path,
      currentPath,
      line,
      text,
      family: familyOf(name),
      rules,
      isNamed,
      isNarrow: isNamed && !isOpenEnded,
      targetLine: line + Math.max(0, below),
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

/** The same code is silenced no more widely, for another tool or under a rule's new name. */
function respells(old: Suppression, now: Suppression): boolean {
  const isSamePlace = old.currentPath === now.currentPath && old.target === now.target;
  const noWider =
    !old.isNarrow || (now.isNarrow && now.rules.length <= Math.max(1, old.rules.length));
  return isSamePlace && noWider;
}

/**
 * Suppressions that are new or wider. One that moved with its code, or whose line was edited, is
 * neither. `notes` are those for the reviewer: narrow ones on new code, and old ones respelled.
 */
export function addedSuppressions(changes: readonly SourceChange[]): {
  findings: Weakening[];
  notes: Weakening[];
} {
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

  const newLines = new Map(
    changes
      .filter(({ after }) => fresh.some(({ file }) => file === after.path))
      .map(({ before, after }) => [after.path, addedLines(before.uncommented, after.uncommented)]),
  );

  const newFiles = new Set(
    changes.filter(({ before }) => !before.code).map(({ after }) => after.path),
  );

  const findings: Weakening[] = [];
  const notes: Weakening[] = [];
  for (const found of fresh) {
    const { file, family, rules, target, targetLine, isNarrow, text } = found;
    const isOnNewCode = newLines.get(file)?.has(targetLine) ?? false;
    const isRespelled = takeFirst(old, (was) => respells(was, found)) !== undefined;
    const role = fileRoleOf(file);

    const subject = `${family}:${rules.join()}:${target}`;
    const finding = weakening(
      "suppression-added",
      found,
      subject,
      `${quoted(text)} silences a check.`,
    );
    if (isRespelled || (isNarrow && isOnNewCode) || role === "foreign") {
      notes.push(finding);
    } else {
      const doubtful =
        role === "test" ||
        (found.isNamed && newFiles.has(file)) ||
        (isNarrow && (GIVES_REASON.test(text) || COVERAGE.test(family)));
      findings.push({ ...finding, doubtful, final: !isNarrow });
    }
  }

  return { findings, notes };
}
