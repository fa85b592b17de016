import { detach, findResumable } from "../../autopilot/control/remote-control.ts";
import { newRun, type SavedRun } from "../../autopilot/control/saved-run.ts";
import { execute, requireStartable } from "../../autopilot/execute.ts";
import { defaultSettings, type RunMode, withOverrides } from "../../autopilot/input/settings.ts";
import { requireRepoRoot, requireWorkableRepo } from "../../git/preconditions.ts";
import type { Outcome } from "../output.ts";
import { overridesOf, type RunFlags } from "./flags.ts";
import { printRunProgress } from "./progress.ts";
import { runOutcome } from "./render.ts";

export async function freshRun(mode: RunMode, flags: RunFlags): Promise<SavedRun> {
  const home = await requireWorkableRepo(process.cwd());
  return newRun(home, mode, withOverrides(defaultSettings(mode), overridesOf(flags)));
}

/** Runs to the end in this process, or with `--detach` hands the run to a background one. */
export async function startRun(run: SavedRun, flags: RunFlags): Promise<Outcome> {
  if (flags.detach) {
    requireStartable(run);
    return runOutcome(await detach(run));
  }

  const observer = printRunProgress(
    { input: process.stdin, output: process.stderr },
    Boolean(flags.verbose),
  );
  return runOutcome(await execute(run, observer).finally(observer.clear));
}

/** Resumes a run. Any flags given override its saved settings. */
export async function resumeRun(
  id: string | undefined,
  modes: RunMode[],
  flags: RunFlags,
): Promise<Outcome> {
  const home = await requireRepoRoot(process.cwd());
  const run = findResumable(home, id, ({ mode }) => modes.includes(mode));
  return startRun({ ...run, settings: withOverrides(run.settings, overridesOf(flags)) }, flags);
}
