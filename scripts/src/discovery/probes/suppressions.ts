import type { Language } from "../../source/languages.ts";
import { count } from "../../text/phrases.ts";
import { productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { findingForFile, NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const DIRECTIVES: Partial<Record<Language, RegExp>> = {
  javascript:
    /(?:\/\/|\/\*)\s*(?:@ts-(?:ignore|nocheck|expect-error)|(?:es|ox)lint-disable|tslint:disable|biome-ignore).*/g,
  python:
    /#\s*(?:type:\s*ignore|(?:flake8:\s*|ruff:\s*)?noqa|pylint:\s*disable|pyright:\s*ignore|nosec|mypy:\s*ignore-errors).*/g,
  go: /\/\/\s*(?:nolint|lint:ignore|#nosec).*/g,
  rust: /#!?\[allow\(.*/g,
  jvm: /@Suppress(?:Warnings)?\(.*/g,
  csharp: /#pragma warning disable.*/g,
  c: /\/\/\s*NOLINT.*/g,
  php: /@phpstan-ignore.*|@psalm-suppress.*|phpcs:(?:ignore|disable).*/g,
  ruby: /#\s*rubocop:(?:disable|todo).*/g,
  shell: /#\s*shellcheck disable.*/g,
};
const WHOLE_FILE =
  /@ts-nocheck|lint[-:]disable\s*(?:\*\/|$)|(?:flake8|ruff):\s*noqa\s*$|ignore-errors|#!\[allow\((?:warnings|clippy::all)|disable[ =]all\b/;
const GIVES_REASON =
  /\s--\s*\w|@ts-[a-z-]+\W+\w+ \w|biome-ignore\S* \S+: \w|.(?:\/\/|#)\s*\w+ \w|reason\s*=/;
/** A directive that names no rule, and so silences everything on its line. */
const BLANKET =
  /@ts-ignore|lint-disable(?:-next)?(?:-line)?\s*(?:\*\/|$)|(?:noqa|type:\s*ignore|nosec|nolint|NOLINT)\s*$/;

/** A directive that is quoted, in a string or inside another comment, does nothing. */
function isLive(file: ProjectFile, index: number): boolean {
  const isNested =
    file.language === "javascript" && index > 0 && file.regionAt(index - 1) === "comment";
  return !isNested && file.regionAt(index) !== "string";
}

function confidenceIn(unexplained: readonly RegExpExecArray[]): number {
  if (unexplained.some(([text]) => BLANKET.test(text))) return 80;
  return unexplained.length >= 5 ? 65 : 50;
}

function inFile(file: ProjectFile): RawFinding[] {
  const pattern = file.language && DIRECTIVES[file.language];
  const found = (pattern ? file.find(pattern) : []).filter(({ index }) => isLive(file, index));
  if (found.length === 0) return [];

  const isSwitchedBackOn = (index: number): boolean =>
    /lint[-:]enable|rubocop:enable/.test(file.text.slice(index));
  const whole = found.filter(
    ({ 0: text, index }) => WHOLE_FILE.test(text) && !isSwitchedBackOn(index),
  );
  const unexplained = found.filter(
    (match) => !whole.includes(match) && !GIVES_REASON.test(match[0]),
  );

  return [
    ...findingForFile(file, whole, {
      rule: "file-unchecked",
      title: `A checker is switched off for all of ${file.name}`,
      severity: "medium",
      confidence: 90,
      fix: "Fix what it reports, or silence single lines with a reason.",
    }),
    ...findingForFile(file, unexplained, {
      rule: "unexplained-suppression",
      title: `${count(unexplained.length, "suppression")} with no reason in ${file.name}`,
      severity: "low",
      confidence: confidenceIn(unexplained),
      fix: "Fix the cause, or name the rule and say why it does not apply.",
    }),
  ];
}

export const suppressions: Probe = {
  name: "suppressions",
  scopes: ["code"],
  run: ({ project }) =>
    productCode(project).length === 0
      ? NO_CODE
      : { findings: productCode(project).flatMap(inFile) },
};
