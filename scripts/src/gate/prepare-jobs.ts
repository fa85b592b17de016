import { existsSync } from "node:fs";
import { join } from "node:path";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { mayHoldTests } from "../source/test-files.ts";
import { relativePosix } from "../text/slashes.ts";
import { notRun } from "./check-result.ts";
import { pathForCheck } from "./command/check-path.ts";
import { missingProgram } from "./command/missing-tool.ts";
import { type ShellStep, stepsOf, toolName } from "./command/steps.ts";
import type { GatePlan, PlannedCheck } from "./gate-plan.ts";
import { inCi } from "./in-ci.ts";
import { type Narrowed, narrowCommand } from "./narrow/narrow-command.ts";
import { POLICY_FILE } from "./policy/policy-file.ts";
import { withNeeds } from "./select-checks.ts";
import type { CheckResult } from "./types.ts";

const BUILD_TOOL = /^(cargo|mvn|gradle|dotnet|flutter|make|swift|mix|sbt|xcodebuild)w?$/;

/** A check that is ready to run. */
export interface CheckJob {
  check: PlannedCheck;
  command: string;
  narrowed: Narrowed | undefined;
  /** The caller named test files, but the command cannot be narrowed to them. */
  ignoresNamedTests: boolean;
  /** An absolute path. */
  cwd: string;
  /** The PATH that it runs with. */
  path: string;
  /** Two jobs that share a build folder would lock or corrupt it if they ran together. */
  buildFolders: string[];
}

/** The files that a run is about, relative to the project root. */
export interface Focus {
  files: string[];
  /** The caller named them; otherwise they were found changed. */
  named: boolean;
  /** Whether tests are narrowed to them. */
  narrows: boolean;
}

/** A name for each build folder that a command writes to, such as "cargo in /app". */
function buildFolders(steps: readonly ShellStep[]): string[] {
  const folders: string[] = [];
  for (const { program, cwd } of steps) {
    const tool = BUILD_TOOL.exec(toolName(program))?.[1];
    if (tool) folders.push(`${tool} in ${cwd}`);
  }
  return folders;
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

function whyIrrelevant(check: PlannedCheck, focus: Focus | undefined): string | undefined {
  if (!focus || filesFor(check, focus).length > 0) return undefined;
  if (check.paths.length > 0) return "No changed file matches its paths.";
  return focus.narrows && check.kind === "test" ? "No file has changed." : undefined;
}

/** A missing tool skips its check, unless the check is required or this is CI. */
export function missingToolResult(check: PlannedCheck, note: string): CheckResult {
  const fault = "missing-tool";
  if (check.required) return { ...notRun(check, `${note} The check is required.`, "fail"), fault };
  if (inCi()) return { ...notRun(check, `${note} In CI that is a failure.`, "fail"), fault };
  return { ...notRun(check, note), fault };
}

async function prepare(
  root: string,
  check: PlannedCheck,
  focus: Focus | undefined,
  shared: boolean,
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

  const files =
    focus?.narrows && check.kind === "test"
      ? filesFor(check, focus).map((file) => join(root, file))
      : [];
  const selection = { files, named: focus?.named === true, shared };
  const narrowed = files.length > 0 ? await narrowCommand(command, cwd, selection) : undefined;
  const ignoresNamedTests =
    selection.named &&
    !shared &&
    !narrowed &&
    files.some((file) => mayHoldTests(relativePosix(root, file)));

  return {
    check,
    command: narrowed?.command ?? command,
    narrowed,
    ignoresNamedTests,
    cwd,
    path,
    buildFolders: buildFolders(steps),
  };
}

/**
 * Looks for a job's program once the checks that it needs have run, since they may install or build
 * that program.
 */
export async function afterNeeds(root: string, job: CheckJob): Promise<CheckJob | CheckResult> {
  if (job.check.needs.length === 0) return job;
  const path = pathForCheck(root, job.cwd);
  const tool = await missingProgram(stepsOf(job.command, job.cwd), path);
  return tool ? missingToolResult(job.check, `${tool} is not installed.`) : { ...job, path };
}

/**
 * For each check of a run, in the plan's order: the job to run, or the check's result if there is
 * nothing to run.
 */
export function prepareJobs(
  root: string,
  { checks }: GatePlan,
  wanted: readonly PlannedCheck[],
  focus: Focus | undefined,
): Promise<(CheckJob | CheckResult)[]> {
  const active = wanted.filter((check) => check.command !== null && !whyIrrelevant(check, focus));
  const due = withNeeds(checks, active);
  const shared = active.filter(({ kind }) => kind === "test").length > 1;

  return Promise.all(
    checks
      .filter((check) => due.has(check) || wanted.includes(check))
      .map((check) =>
        due.has(check)
          ? prepare(root, check, focus, shared)
          : notRun(check, check.note ?? whyIrrelevant(check, focus) ?? null),
      ),
  );
}

export const isJob = (entry: CheckJob | CheckResult): entry is CheckJob => "check" in entry;
