import { existsSync } from "node:fs";
import { join } from "node:path";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { mayHoldTests } from "../source/test-files.ts";
import { clip } from "../text/phrases.ts";
import { relativePosix } from "../text/slashes.ts";
import type { CheckJob } from "./check-job.ts";
import { notRun } from "./check-result.ts";
import { pathForCheck } from "./command/check-path.ts";
import { missingProgram } from "./command/missing-tool.ts";
import { type Reach, reachOf } from "./command/reach.ts";
import { stepsOf } from "./command/steps.ts";
import { type GatePlan, isDetected, type PlannedCheck } from "./gate-plan.ts";
import { inCi } from "./in-ci.ts";
import { claimsOf, folderReader, plannedVariables, scriptVariables } from "./job-setting.ts";
import { liesIn } from "./lies-in.ts";
import { narrowCommand } from "./narrow/narrow-command.ts";
import { POLICY_FILE } from "./policy/policy-file.ts";
import { isWatching, runOnce, runOnceVariables } from "./rewrite/run-once.ts";
import { type SharedWork, shareWork } from "./rewrite/share-work.ts";
import { withNeeds } from "./select-checks.ts";
import type { CheckResult } from "./types.ts";

/** The files that a run is about, relative to the project root. */
export interface Focus {
  files: string[];
  /** The caller named them; otherwise they were found changed. */
  named: boolean;
  /** Whether tests are narrowed to them. */
  narrows: boolean;
}

/** The files in focus that concern a check, going by its `paths`. */
function filesFor({ paths, cwd }: PlannedCheck, { files }: Focus): string[] {
  if (paths.length === 0) return files;

  // People write `paths` relative to the root or to the check's folder. Accept both: at worst a
  // check runs when it need not.
  const matches = scopeMatcher(compileScope(paths.flatMap((path) => [path, `${cwd}/${path}`])));
  // A changed policy may hold a new command, and `paths` says nothing about files outside the
  // project, so both concern every check.
  return files.filter((file) => matches(file) || file === POLICY_FILE || file.startsWith("../"));
}

/** Whether a file that the caller named is a test of another part, which has a check of its own. */
function isOthersTest(file: string, check: PlannedCheck, all: readonly PlannedCheck[]): boolean {
  const holders = all.filter(
    ({ kind, command, cwd }) => kind === "test" && command && cwd !== "." && liesIn(file, cwd),
  );
  const isInside = liesIn(file, check.cwd);
  return (
    isDetected(check) &&
    mayHoldTests(file) &&
    (isInside ? holders.some(({ cwd }) => cwd !== check.cwd && liesIn(cwd, check.cwd)) : true)
  );
}

/** The focus as one check sees it. */
function focusFor(
  check: PlannedCheck,
  all: readonly PlannedCheck[],
  focus: Focus | undefined,
): Focus | undefined {
  if (!focus?.named || check.kind !== "test") return focus;
  const files = focus.files.filter((file) => !isOthersTest(file, check, all));
  // A named test that no check would take goes to all of them, so that it cannot pass unrun.
  const isTaken = (file: string): boolean =>
    all.some((other) => other.kind === "test" && other.command && !isOthersTest(file, other, all));
  return focus.files.every(isTaken) ? { ...focus, files } : focus;
}

function whyIrrelevant(check: PlannedCheck, focus: Focus | undefined): string | undefined {
  if (!focus || filesFor(check, focus).length > 0) return undefined;
  if (check.paths.length > 0) return "No changed file matches its paths.";
  if (focus.named) return "The named tests are in another part.";
  return focus.narrows && check.kind === "test" ? "No file has changed." : undefined;
}

/**
 * A missing tool skips its check, unless the check is required or this is CI. A check taken from
 * another job of the workflow is skipped there too, since only that job may install its tool.
 */
export function missingToolResult(check: PlannedCheck, note: string): CheckResult {
  const fault = "missing-tool";
  if (check.required) return { ...notRun(check, `${note} The check is required.`, "fail"), fault };
  if (inCi() && !(check.source === "ci" && check.kind === "lint"))
    return { ...notRun(check, `${note} In CI that is a failure.`, "fail"), fault };
  return { ...notRun(check, note), fault };
}

/** The planned command without its watch mode, and without what other checks do. */
function commandToRun(
  { name, command }: PlannedCheck,
  cwd: string,
  work: SharedWork,
  reach: Reach,
): { whole: string; remarks: string[] } {
  const reduced = work.reduced.get(name);
  const once = reduced?.command ?? command ?? "";
  const whole = reach.calls.some(isWatching) ? runOnce(once, cwd) : once;
  const remarks = [
    reduced &&
      `\`${clip(command ?? "", 40)}\` runs without the steps of ${reduced.leftTo.join(" and ")}.`,
    whole !== once && `\`${command}\` would watch for changes, so it is made to run once.`,
  ];
  return { whole, remarks: remarks.filter((remark) => typeof remark === "string") };
}

async function prepare(
  root: string,
  check: PlannedCheck,
  focus: Focus | undefined,
  {
    shared,
    work,
    readBy,
  }: { shared: boolean; work: SharedWork; readBy: (cwd: string) => string[] },
): Promise<CheckJob | CheckResult> {
  const { command, awaits } = check;
  const cwd = join(root, check.cwd);
  if (command === null) return notRun(check, check.note);
  if (awaits !== null && ![root, cwd].some((folder) => existsSync(join(folder, awaits)))) {
    return notRun(check, `${awaits} does not exist.`);
  }
  if (!existsSync(cwd)) return notRun(check, `Its folder, ${check.cwd}, does not exist.`, "fail");

  const path = pathForCheck(root, cwd);
  const steps = stepsOf(command, cwd);

  // A check that needs others is tested for its tool later, in `afterNeeds`.
  if (check.needs.length === 0) {
    const tool = await missingProgram(steps, path);
    if (tool) return missingToolResult(check, `${tool} is not installed.`);
  }

  const reach = reachOf(command, cwd);
  const { whole, remarks } = commandToRun(check, cwd, work, reach);
  const files =
    focus?.narrows && check.kind === "test"
      ? filesFor(check, focus).map((file) => join(root, file))
      : [];
  const selection = { files, named: focus?.named === true, shared };
  const narrowed = files.length > 0 ? await narrowCommand(whole, cwd, selection) : undefined;
  const ignoresNamedTests =
    selection.named &&
    !shared &&
    !narrowed &&
    files.some((file) => mayHoldTests(relativePosix(root, file)));

  if (ignoresNamedTests)
    remarks.push("This command cannot be given the named tests, so the whole suite ran.");

  return {
    ...{ check, command: narrowed?.command ?? whole, whole, narrowed, reach, remarks, cwd, path },
    host: work.hosts.get(check.name),
    env: {
      ...(whole !== command && scriptVariables(reach)),
      ...runOnceVariables(reach.calls),
      ...plannedVariables(check, cwd),
    },
    reads: readBy(cwd),
    ...claimsOf(cwd, whole === command ? reach : reachOf(whole, cwd)),
  };
}

/**
 * Looks for a job's program once the checks that it needs have run, since they may install or build
 * that program.
 */
export async function afterNeeds(root: string, job: CheckJob): Promise<CheckJob | CheckResult> {
  if (job.check.needs.length === 0) return job;
  const path = pathForCheck(root, job.cwd);
  const tool = await missingProgram(stepsOf(job.check.command ?? job.command, job.cwd), path);
  return tool ? missingToolResult(job.check, `${tool} is not installed.`) : { ...job, path };
}

/**
 * For each check of a run, in the plan's order: the job to run, or the check's result if there is
 * nothing to run.
 */
export function prepareJobs(
  root: string,
  plan: GatePlan,
  asked: readonly PlannedCheck[],
  focus: Focus | undefined,
): Promise<(CheckJob | CheckResult)[]> {
  const work = shareWork(root, plan.checks);
  const { checks } = work;
  const readBy = folderReader(root, plan.parts ?? []);
  const wanted = checks.filter((check) => asked.some(({ name }) => name === check.name));
  const why = (check: PlannedCheck): string | undefined =>
    whyIrrelevant(check, focusFor(check, checks, focus));

  const active = wanted.filter((check) => check.command !== null && !why(check));
  const due = withNeeds(checks, active);
  const shared = active.filter(({ kind }) => kind === "test").length > 1;

  return Promise.all(
    checks
      .filter((check) => due.has(check) || wanted.includes(check))
      .map((check) =>
        due.has(check)
          ? prepare(root, check, focusFor(check, checks, focus), { shared, work, readBy })
          : notRun(check, check.note ?? why(check) ?? null),
      ),
  );
}
