import { clip, count, oneLine } from "../../text/phrases.ts";
import type { ChangedExpectation, Weakening } from "../kinds.ts";
import { take, without } from "../multiset.ts";
import { literalsIn, withoutLiterals } from "../source.ts";
import { quoted, weakening } from "../weakening.ts";
import type { Excuses } from "./excuses.ts";
import type { Assertion, CodeExcerpt, TestCase } from "./read-tests.ts";

const normalOf = ({ normal }: CodeExcerpt): string => normal;
const vacuousIn = (test: TestCase | undefined): Assertion[] =>
  test?.assertions.filter(({ vacuous }) => vacuous) ?? [];

export function vacuousAssertions(before: TestCase | undefined, after: TestCase): Weakening[] {
  const { file, title } = after;
  if (!before && after.isEmpty && after.markers.length === 0) {
    return [
      weakening("assertion-vacuous", after, title, `The new test ${quoted(title)} is empty.`),
    ];
  }

  return without(vacuousIn(after), vacuousIn(before), normalOf).map(({ line, text, normal }) =>
    weakening(
      "assertion-vacuous",
      { file, line },
      `${title}:${normal}`,
      `${quoted(text)} in ${quoted(title)} cannot fail.`,
    ),
  );
}

/** Pairs what went with what came in its place, and leaves the rest in the lists. */
function takeEdits<T extends CodeExcerpt>(
  removed: T[],
  added: T[],
  keyOf: (item: T) => string,
): [T, T][] {
  return [...removed].flatMap((old): [T, T][] => {
    const key = keyOf(old);
    const now = key === "" ? undefined : take(added, (item) => keyOf(item) === key);
    if (now) take(removed, (item) => item === old);
    return now ? [[old, now]] : [];
  });
}

/** Several checks of single fields may become one of the whole. */
function foldedInto(added: readonly Assertion[], { text }: Assertion): boolean {
  const values = literalsIn(text);
  return (
    values.length > 0 &&
    added.some((whole) => values.every((value) => literalsIn(whole.text).includes(value)))
  );
}

/** A callback's `t.error(err)` is not needed once the call is awaited. */
function becameAwait({ text }: Assertion, before: TestCase, after: TestCase): boolean {
  const awaitsIn = ({ normal }: TestCase): number => normal.split(" await ").length;
  return /\.(?:error|ifError)\(/.test(text) && awaitsIn(after) > awaitsIn(before);
}

export function compareAssertions(
  before: TestCase,
  after: TestCase,
  excuses: Excuses,
): { findings: Weakening[]; changed: ChangedExpectation[] } {
  const { file, title } = after;
  const removed = without(before.assertions, after.assertions, normalOf).filter(
    (assertion) => !assertion.vacuous && !becameAwait(assertion, before, after),
  );
  const added = without(after.assertions, before.assertions, normalOf);
  const shape = ({ text }: CodeExcerpt): string => withoutLiterals(text);
  const edits = [
    ...takeEdits(removed, added, shape),
    ...takeEdits(removed, added, ({ subject }) => subject),
  ];

  const isWeaker = ([old, now]: [Assertion, Assertion]): boolean =>
    old.strength === "exact" &&
    now.strength === "exists" &&
    !/\btrue\b/i.test(old.normal) &&
    !now.vacuous;

  const findings = edits.filter(isWeaker).map(([old, { line, text }]) => {
    const message = `${quoted(old.text)} in ${quoted(title)} became the weaker ${quoted(text)}.`;
    return weakening("assertion-removed", { file, line }, `${title}:${old.normal}`, message);
  });

  const lost = removed.filter(
    (assertion) => !excuses.livesOn(assertion, after) && !foldedInto(added, assertion),
  );

  if (lost[0] && lost.length > added.length && !excuses.callsNewHelper(before, after)) {
    const message = `${quoted(title)} lost ${count(lost.length - added.length, "assertion")}, such as ${quoted(lost[0].text)}.`;
    findings.push(
      weakening("assertion-removed", after, `${title}:${lost.length - added.length}`, message),
    );
  }

  const oldValues = before.expectedValues;
  const newValues = after.expectedValues;
  const nameOf = ({ normal }: CodeExcerpt): string => normal.split(" ")[0] ?? "";
  const valueEdits = takeEdits(
    without(oldValues, newValues, normalOf),
    without(newValues, oldValues, normalOf),
    nameOf,
  );

  // An assertion that was replaced outright shows in no count, so the reviewer sees it too.
  const swaps = lost.flatMap((old, at): [CodeExcerpt, CodeExcerpt][] =>
    added[at]?.vacuous === false ? [[old, added[at]]] : [],
  );
  const changed = [
    ...edits.filter((edit) => !isWeaker(edit) && !edit[1].vacuous),
    ...swaps,
    ...valueEdits,
  ]
    .filter(
      ([old, now]) =>
        literalsIn(old.text).join() !== literalsIn(now.text).join() ||
        /\bnot\b|!/.test(old.normal) !== /\bnot\b|!/.test(now.normal),
    )
    .map(([old, now]) => ({
      file,
      line: now.line,
      before: clip(oneLine(old.text), 300),
      after: clip(oneLine(now.text), 300),
    }));

  return { findings, changed };
}
