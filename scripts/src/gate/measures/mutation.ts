// Would the tests notice? Added lines are altered one at a time, for as long as the budget lasts.
import { programLanguageOf } from "../../source/languages.ts";
import { isParsable, loadGrammars } from "../../source/syntax-tree.ts";
import { isNamedLikeTest, subjectName } from "../../source/test-files.ts";
import { count } from "../../text/phrases.ts";
import type { ComputedResult, Measure, MeasureContext } from "../computed-check.ts";
import { liesIn } from "../lies-in.ts";
import { maskDiagnostics } from "../mask-result.ts";
import { type ComputedInput, DEFAULT_MUTATION_SECONDS } from "../policy/quality-gates.schema.ts";
import type { Focus } from "../prepare-jobs.ts";
import { addedLines } from "../scan/added-lines.ts";
import type { Diagnostic } from "../types.ts";
import { scanBase } from "../working-tree.ts";
import { changedCode, filesOfProject, TOOL_FILE } from "./changed-code.ts";
import { type Mutant, mutantsOf } from "./mutants.ts";
import { MutationJudge } from "./mutation-judge.ts";
import { withCheckedCopy } from "./on-copy.ts";
import { remembered } from "./remembered.ts";

type Context = MeasureContext<ComputedInput["mutation"]>;

interface Subject {
  file: string;
  text: string;
  mutants: Mutant[];
  /** The checks that may test it. */
  checks: string[];
  /** Its own tests, which notice most and end soonest, then all that are related to it. */
  choices: Focus[];
}

interface Tally {
  tried: number;
  noticed: number;
  survivors: Diagnostic[];
}

async function subjectsOf(context: Context): Promise<Subject[]> {
  const { plan, check } = context;
  const code = (await changedCode(context)).filter(
    ({ file, after }) => after && isParsable(file) && !TOOL_FILE.test(file),
  );
  if (code.length === 0) return [];

  await loadGrammars(code.map(({ file }) => file));
  const tests = (await filesOfProject(context)).filter(isNamedLikeTest);
  const needed = plan.checks.filter(({ name }) => check.needs.includes(name));

  return code.map(({ file, before, after: text }) => {
    const holders = needed.filter(({ cwd }) => liesIn(file, cwd));
    const checks = holders.length > 0 ? holders : needed;
    const own = tests.filter(
      (test) =>
        subjectName(test) === subjectName(file) &&
        programLanguageOf(test) === programLanguageOf(file) &&
        checks.some(({ cwd }) => liesIn(test, cwd)),
    );
    const choices = [
      ...(own.length > 0 ? [{ files: own, named: true, narrows: true }] : []),
      { files: [file], named: false, narrows: true },
    ];
    const mutants = mutantsOf(file, text, addedLines(before, text));
    return { file, text, mutants, checks: checks.map(({ name }) => name), choices };
  });
}

/** Files take turns and each line comes once before any comes twice, to spread a short budget. */
function inTurn(subjects: readonly Subject[]): { subject: Subject; mutant: Mutant }[] {
  const ranked = subjects.flatMap((subject) => {
    const times = new Map<number, number>();
    return subject.mutants.map((mutant, at) => {
      const round = times.get(mutant.line) ?? 0;
      times.set(mutant.line, round + 1);
      return { subject, mutant, round, at };
    });
  });
  return ranked.sort((one, other) => one.round - other.round || one.at - other.at);
}

async function tryMutants(subjects: readonly Subject[], judge: MutationJudge): Promise<Tally> {
  const tally: Tally = { tried: 0, noticed: 0, survivors: [] };
  const loaded = new Set<Subject>();
  const unloaded = new Set<Subject>();

  for (const { subject, mutant } of inTurn(subjects)) {
    const { file, text, checks, choices } = subject;
    const { line, start, end, replacement, change } = mutant;
    // One survivor says enough about a line, and about a file that no test loads.
    const isKnown = tally.survivors.some((known) => known.file === file && known.line === line);
    if (isKnown || unloaded.has(subject)) continue;

    const altered = text.slice(0, start) + replacement + text.slice(end);
    const notice = await judge.notices(file, altered, checks, choices);
    if (notice === "unknown") continue;

    tally.tried += 1;
    if (notice === "noticed") {
      tally.noticed += 1;
      loaded.add(subject);
      continue;
    }

    const isUnloaded =
      !loaded.has(subject) && (await judge.loads(file, checks, choices)) === "unnoticed";
    (isUnloaded ? unloaded : loaded).add(subject);
    const message = isUnloaded
      ? "No test loads this file: they pass whatever it holds."
      : `The tests still pass when ${change}.`;
    tally.survivors.push({ file, line, test: null, message });
  }
  return tally;
}

async function measure(
  context: Context,
  subjects: readonly Subject[],
): Promise<ComputedResult | undefined> {
  const { working, options, signal } = context;
  const { seconds = DEFAULT_MUTATION_SECONDS } = options;
  const budget = AbortSignal.timeout(Math.ceil(seconds * 1000));
  const until = signal ? AbortSignal.any([signal, budget]) : budget;

  // Tests that read old build output would not see a mutant, so it comes only if they need it.
  for (const withBuildOutput of [false, true]) {
    const copied = { tree: working.tree, withBuildOutput };
    const tally = await withCheckedCopy(context, copied, async (copy) => {
      const judge = new MutationJudge(copy, until);
      const found = await tryMutants(subjects, judge);
      return judge.works || until.aborted ? found : undefined;
    });
    if (!tally) continue;

    const { tried, noticed, survivors } = tally;
    const all = count(inTurn(subjects).length, "possible change");
    const note = budget.aborted ? `The ${seconds} s were up after ${tried} of ${all}.` : null;
    if (tried === 0) return note ? { status: "skip", note: `${note} Raise "seconds".` } : undefined;
    return {
      status: survivors.length > 0 ? "fail" : "pass",
      measure: `the tests noticed ${noticed} of ${count(tried, "change")}`,
      diagnostics: await maskDiagnostics(survivors),
      note,
    };
  }
  return undefined;
}

export const checkMutation: Measure<ComputedInput["mutation"]> = () => async (context) => {
  const { check, working, files, results } = context;
  if (!results.some(({ name, status }) => check.needs.includes(name) && status === "pass")) {
    return { status: "skip", note: "No tests ran that could notice a change." };
  }

  const subjects = (await subjectsOf(context)).filter(({ mutants }) => mutants.length > 0);
  if (subjects.length === 0) return { status: "pass", measure: "no added line to alter" };

  // Survivors leave no receipt, and finding them again would take the whole budget.
  const key = [working.content, await scanBase(working), files];
  const result = await remembered(context, key, () => measure(context, subjects));
  return result ?? { status: "skip", note: "The tests do not pass on a scratch copy." };
};
