import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { newJob, newRun } from "../../scripts/src/autopilot/control/saved-run.ts";
import { execute } from "../../scripts/src/autopilot/execute.ts";
import { goalAssignment } from "../../scripts/src/autopilot/input/assignment.ts";
import {
  defaultSettings,
  type RunMode,
  type SettingOverrides,
  withOverrides,
} from "../../scripts/src/autopilot/input/settings.ts";
import { quotePosix } from "../../scripts/src/process/quote.ts";
import type { Repo } from "../support/repo.ts";
import { type Files, scratchDir, writeFiles } from "../support/scratch.ts";
import { sampleRepo, task } from "../support/session.ts";

export const planOf = (...tasks: object[]) => JSON.stringify({ goal: "Sample goal", tasks });

/** A planner's script that gives each issue the task `t<issue>`. */
export const PLAN_PER_ISSUE = `echo '${planOf(task("tNN", { issue: "NN" }))}' | sed "s/NN/$issue/g"`;

/** An agent's script that never ends, with a child whose process id it leaves in `pid`. */
export const HANG =
  'sleep 300 & echo $! > "$scripts/pid.tmp"; mv "$scripts/pid.tmp" "$scripts/pid"; wait';

/** A runner that follows scripts; see fixtures/agent.sh. */
export function scriptedAgent(scripts: Files) {
  const folder = scratchDir(scripts);
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  const runner = `command:sh ${quotePosix(join(import.meta.dirname, "fixtures", "agent.sh"))} ${quotePosix(folder)}`;

  return {
    runner,
    runners: { planner: runner, actor: runner, critic: runner },
    calls: () =>
      existsSync(join(folder, "calls.log")) ? read("calls.log").trim().split("\n") : [],
    prompt: (id: string, turn = 1) => read(`prompt-${id}-${turn}.txt`),
    write: (more: Files) => writeFiles(folder, more),
    forget: (name: string) => rmSync(join(folder, name)),
    /** Waits for the child that `HANG` starts. */
    hanging: () => vi.waitFor(() => Number(read("pid")), { timeout: 100_000, interval: 100 }),
  };
}

export function issueFile(title: string, body = "", labels = ["status:ready"]) {
  return `---\ntitle: ${JSON.stringify(title)}\nlabels: ${JSON.stringify(labels)}\nstate: open\n---\n\n${body}\n`;
}

/**
 * A repository whose local tracker holds these issues, numbered from 1. `env` sends its worktrees
 * to a scratch folder.
 */
export function backlogRepo(issues: string[], settings: Record<string, string | number> = {}) {
  const env = { XDG_STATE_HOME: scratchDir() };
  vi.stubEnv("XDG_STATE_HOME", env.XDG_STATE_HOME);
  onTestFinished(() => void vi.unstubAllEnvs());

  const repo = sampleRepo(
    settings,
    Object.fromEntries(issues.map((text, at) => [`.orchestrator/issues/${at + 1}.md`, text])),
  );
  return { ...repo, env };
}

export function runIn(root: string, mode: RunMode, overrides: SettingOverrides) {
  return newRun(root, mode, withOverrides(defaultSettings(mode), overrides));
}

export const SILENT = { say() {} };

/** A single run in this process. Returns its result. */
export async function runGoal(
  repo: Repo,
  { runners }: SettingOverrides,
  assignment = goalAssignment("Sample goal"),
) {
  const run = runIn(repo.root, "run", { runners });
  run.jobs.push(newJob(assignment, "feature", repo.root, null));
  await execute(run, SILENT);
  return { ...run.jobs[0].result, run };
}

export const jsonLines = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
