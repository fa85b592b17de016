import { existsSync } from "node:fs";
import { join } from "node:path";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { mayHoldTests } from "../source/test-files.ts";
import { relativePosix } from "../text/slashes.ts";
import { notRun } from "./check-result.ts";
import { buildFolders } from "./command/build-folders.ts";
import { checkPath } from "./command/check-path.ts";
import { missingProgram } from "./command/missing-tool.ts";
import { stepsOf } from "./command/steps.ts";
import type { GatePlan, PlannedCheck } from "./gate-plan.ts";
import { inCi } from "./in-ci.ts";
import { type Narrowed, narrowCommand } from "./narrow/narrow-command.ts";
import { POLICY_FILE } from "./policy/policy-file.ts";
import { withNeeds } from "./select-checks.ts";
import type { CheckResult } from "./types.ts";

/** A check that is ready to run. */
export interface CheckJob {
  check: PlannedCheck;
  command: string;
  narrowed: Narrowed | undefined;
  /** Tests were named, and the command has no place for them. */
  overlooksTests: boolean;
  /** Absolute. */
  cwd: string;
  /** The PATH that it runs with. */
  path: string;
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

function filesFor({ paths, cwd }: PlannedCheck, { files }: Focus): string[] {
  if (paths.length === 0) return files;
  // People write them from the root or from the check's folder. Reading both ways can only run a check too often.
  const matches = scopeMatcher(compileScope(paths.flatMap((path) => [path, `${cwd}/${path}`])));
  // A new policy may hold a new command, and what lies outside the project cannot be judged by its paths.
  return files.filter((file) => matches(file) || file === POLICY_FILE || file.startsWith("../"));
}

function whyIrrelevant(check: PlannedCheck, focus: Focus | undefined): string | undefined {
  if (!focus || filesFor(check, focus).length > 0) return undefined;
  if (check.paths.length > 0) return "No changed file matches its paths.";
  return focus.narrows && check.kind === "test" ? "No file has changed." : undefined;
}

export function withoutTool(check: PlannedCheck, lack: string): CheckResult {
  const because = check.required
    ? " The check is required."
    : inCi()
      ? " In CI that is a failure."
      : "";
  return { ...notRun(check, lack + because, because ? "fail" : "skip"), fault: "missing-tool" };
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

  const path = checkPath(root, cwd);
  const steps = stepsOf(command, cwd);
  const tool = check.needs.length === 0 && (await missingProgram(steps, path));
  if (tool) return withoutTool(check, `${tool} is not installed.`);

  const files =
    focus?.narrows && check.kind === "test"
      ? filesFor(check, focus).map((file) => join(root, file))
      : [];
  const selection = { files, named: focus?.named === true, shared };
  const narrowed = files.length > 0 ? await narrowCommand(command, cwd, selection) : undefined;
  const overlooksTests =
    selection.named &&
    !shared &&
    !narrowed &&
    files.some((file) => mayHoldTests(relativePosix(root, file)));
  const job = { check, command: narrowed?.command ?? command, narrowed, overlooksTests, cwd, path };

  return { ...job, buildFolders: buildFolders(steps) };
}

/** A job as it stands once the checks that it needs have run, since they may install or build its program. */
export async function afterNeeds(root: string, job: CheckJob): Promise<CheckJob | CheckResult> {
  if (job.check.needs.length === 0) return job;
  const path = checkPath(root, job.cwd);
  const tool = await missingProgram(stepsOf(job.command, job.cwd), path);
  return tool ? withoutTool(job.check, `${tool} is not installed.`) : { ...job, path };
}

/** For each check of a run, in the plan's order: the job to run, or its result where there is nothing to run. */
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
