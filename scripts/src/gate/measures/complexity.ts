import { isParsable, loadGrammars } from "../../source/syntax-tree.ts";
import { count, listSome } from "../../text/phrases.ts";
import type { Measure } from "../computed-check.ts";
import { type ComputedInput, DEFAULT_COMPLEXITY } from "../policy/quality-gates.schema.ts";
import type { Diagnostic } from "../types.ts";
import { changedCode } from "./changed-code.ts";
import { functionsIn, type MeasuredFunction } from "./functions.ts";

interface Placed extends MeasuredFunction {
  file: string;
}

/** The share of lines in common from which a function under another name is taken for the same. */
const SAME_FUNCTION = 0.6;

function likeness(one: Placed, other: Placed): number {
  const telling = ({ lines }: Placed): Set<string> =>
    new Set(lines.filter((line) => /\w/.test(line)));
  const [ours, theirs] = [telling(one), telling(other)];
  return [...ours].filter((line) => theirs.has(line)).length / Math.max(ours.size, theirs.size, 1);
}

/**
 * What each function was before: itself unchanged, else its namesake in the file, else one much
 * like it that has gone. So moving or renaming a function does not make it new, but copying does.
 */
function predecessors(now: readonly Placed[], before: readonly Placed[]): Map<Placed, Placed> {
  const pairs = new Map<Placed, Placed>();
  const left = new Set(before);
  const pair = (one: Placed, candidates: readonly Placed[], least: number): void => {
    if (pairs.has(one)) return;
    const scored = candidates
      .filter((old) => left.has(old))
      .map((old) => ({ old, score: likeness(one, old) }));
    const [best] = scored.sort((a, b) => b.score - a.score);
    if (!best || best.score < least) return;
    pairs.set(one, best.old);
    left.delete(best.old);
  };

  const keyOf = ({ file, name }: Placed): string => `${file}\0${name}`;
  const namesakes = new Map<string, Placed[]>();
  for (const old of before) namesakes.set(keyOf(old), [...(namesakes.get(keyOf(old)) ?? []), old]);

  for (const least of [1, SAME_FUNCTION, 0]) {
    for (const one of now) pair(one, namesakes.get(keyOf(one)) ?? [], least);
  }
  for (const one of now.toSorted((a, b) => b.complexity - a.complexity)) {
    if (one.complexity > 1) pair(one, [...left], SAME_FUNCTION);
  }
  return pairs;
}

function objection(now: Placed, before: Placed | undefined, max: number): Diagnostic[] {
  const { file, line, name, complexity } = now;
  if (complexity <= Math.max(max, before?.complexity ?? 0)) return [];

  const change = before ? `grew from ${before.complexity} to` : "is new and has a complexity of";
  const message = `${name} ${change} ${complexity}, above the limit of ${max}. Move some of its branches into functions of their own.`;
  return [{ file, line, test: null, message }];
}

export const checkComplexity: Measure<ComputedInput["complexity"]> = () => async (context) => {
  const { max = DEFAULT_COMPLEXITY } = context.options;
  const changed = await changedCode(context);
  const parsable = changed.filter(({ file }) => isParsable(file));
  await loadGrammars(parsable.map(({ file }) => file));

  const side = (which: "before" | "after"): Placed[] =>
    parsable.flatMap(({ file, [which]: text }) =>
      functionsIn(file, text).map((found) => ({ ...found, file })),
    );
  const now = side("after");
  const pairs = predecessors(now, side("before"));
  const touched = now.filter((one) => one.lines.join("\n") !== pairs.get(one)?.lines.join("\n"));
  const diagnostics = touched.flatMap((one) => objection(one, pairs.get(one), max));

  const highest = touched.reduce((most, { complexity }) => Math.max(most, complexity), 0);
  const unread = changed.filter(({ file, after }) => after && !isParsable(file));
  return {
    status:
      diagnostics.length > 0
        ? "fail"
        : unread.length > 0 && parsable.length === 0
          ? "skip"
          : "pass",
    diagnostics,
    complete: true,
    measure:
      touched.length > 0
        ? `at most ${highest} in ${count(touched.length, "changed function")}`
        : "no function changed",
    note:
      unread.length > 0
        ? `Wavegate has no parser for ${listSome(unread.map(({ file }) => file))}.`
        : null,
  };
};
