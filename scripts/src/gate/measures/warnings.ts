import { count, listSome } from "../../text/phrases.ts";
import type { Measure, MeasureContext } from "../computed-check.ts";
import { notAmong } from "../failures.ts";
import type { ComputedInput } from "../policy/quality-gates.schema.ts";
import { addedLines } from "../scan/added-lines.ts";
import { listChangedFiles, readChangedFiles } from "../scan/changed-files.ts";
import type { CheckResult, Diagnostic } from "../types.ts";
import { inProject, scanBase } from "../working-tree.ts";
import { exclusionOf } from "./changed-code.ts";
import { withCheckedCopy } from "./on-copy.ts";
import { remembered } from "./remembered.ts";
import { warningsOf } from "./warning-lines.ts";

type Options = ComputedInput["warnings"];

interface Warned {
  name: string;
  listed: Diagnostic[];
  /** More than are listed where the tool stops listing, as Biome does at 20. */
  total: number;
}

interface Change {
  /** By file. */
  added: Map<string | null, Set<number>>;
  /** From a file's old path to its new one. */
  moved: Map<string | null, string>;
}

function warned(root: string, result: CheckResult): Warned {
  const listed = warningsOf(root, result);
  return { name: result.name, listed, total: Math.max(listed.length, result.warnings ?? 0) };
}

async function changeSince(
  base: string,
  { root, working }: MeasureContext<Options>,
): Promise<Change> {
  const toProject = inProject(root, working);
  const change: Change = { added: new Map(), moved: new Map() };
  const files = await listChangedFiles(working.repo, base, working.tree);
  for await (const { path, oldPath, before, after } of readChangedFiles(working.repo, files)) {
    change.added.set(toProject(path), addedLines(before, after));
    change.moved.set(toProject(oldPath), toProject(path));
  }
  return change;
}

/** A check is missing from the result if it could not be run there. */
function warnedOnBase(
  context: MeasureContext<Options>,
  tree: string,
  names: string[],
): Promise<Warned[]> {
  return remembered(context, [tree, names], () =>
    // With the working tree's build output, a compiler might find nothing to do.
    withCheckedCopy(context, { tree, withBuildOutput: false }, async (copy) => {
      const results = await copy.run(await copy.prepare(names));
      return results
        .filter(({ status, complete }) => status === "pass" || (status === "fail" && complete))
        .map((result) => warned(copy.root, result));
    }),
  );
}

function newWarnings(
  now: Warned,
  before: Warned | undefined,
  { added, moved }: Change,
): Diagnostic[] {
  const isOnAddedLine = ({ file, line }: Diagnostic): boolean =>
    added.get(file)?.has(line ?? 0) === true;
  if (!before) return now.listed.filter(isOnAddedLine);

  // Of equal warnings the last count as new, so those on added lines go last.
  const fresh = notAmong(
    now.listed.toSorted((one, other) => Number(isOnAddedLine(one)) - Number(isOnAddedLine(other))),
    before.listed.map((old) => ({ ...old, file: moved.get(old.file) ?? old.file })),
  );
  if ([now, before].every(({ listed, total }) => listed.length === total)) return fresh;

  const certain = fresh.filter(isOnAddedLine);
  if (certain.length > 0 || now.total <= before.total) return certain;
  const message = `${now.name} gives ${count(now.total, "warning")}, and gave ${before.total} before. It does not list them all.`;
  return [{ file: null, line: null, test: null, message }];
}

export const checkWarnings: Measure<Options> = () => async (context) => {
  const { root, check, working, results } = context;
  const ran = results.filter(({ name, status }) => check.needs.includes(name) && status !== "skip");
  if (ran.length === 0) return { status: "skip", note: "No check ran that could have warned." };

  const now = ran.map((result) => warned(root, result)).filter(({ total }) => total > 0);
  const total = now.reduce((sum, one) => sum + one.total, 0);
  if (total === 0) return { status: "pass", measure: "none" };

  const base = await scanBase(working);
  const change = await changeSince(base, context);
  const names = now.map(({ name }) => name);
  const before = change.added.size > 0 ? await warnedOnBase(context, base, names) : now;
  const earlier = (name: string): Warned | undefined => before.find((old) => old.name === name);

  const isExcluded = exclusionOf(context);
  const diagnostics = now
    .flatMap((one) => newWarnings(one, earlier(one.name), change))
    .filter(({ file }) => file === null || !isExcluded(file));
  const unknown = names.filter((name) => !earlier(name));

  return {
    status: diagnostics.length > 0 ? "fail" : "pass",
    diagnostics,
    complete: true,
    measure: `${diagnostics.length} new of ${total}`,
    note:
      unknown.length > 0
        ? `${listSome(unknown)} did not run through on a copy of the base, so only warnings on added lines count as new.`
        : null,
  };
};
