import { detach, findResumable } from "../../autopilot/control/remote-control.ts";
import { newRun, type SavedRun } from "../../autopilot/control/saved-run.ts";
import { execute, requireStartable } from "../../autopilot/execute.ts";
import { defaultSettings, type RunMode, withOverrides } from "../../autopilot/input/settings.ts";
import { requireRepoRoot, requireWorkableRepo } from "../../git/preconditions.ts";
import type { Outcome } from "../output.ts";
import { overridesOf, type RunFlags } from "./flags.ts";
import { printRunProgress } from "./progress.ts";
import { endingOutcome } from "./render.ts";

export async function freshRun(mode: RunMode, flags: RunFlags): Promise<SavedRun> {
  return newRun(
    await requireWorkableRepo(process.cwd()),
    mode,
    withOverrides(defaultSettings(mode), overridesOf(flags)),
  );
}

/** Takes a run to its end here, or into the background. */
export async function startRun(run: SavedRun, flags: RunFlags): Promise<Outcome> {
  if (flags.detach) {
    requireStartable(run);
    return endingOutcome(await detach(run));
  }

  const audience = printRunProgress(
    { input: process.stdin, output: process.stderr },
    Boolean(flags.verbose),
  );
  return endingOutcome(await execute(run, audience).finally(audience.clear));
}

/** Flags that are given replace those that the run had. */
export async function resumeRun(
  id: string | undefined,
  modes: RunMode[],
  flags: RunFlags,
): Promise<Outcome> {
  const run = findResumable(await requireRepoRoot(process.cwd()), id, ({ mode }) =>
    modes.includes(mode),
  );
  return startRun({ ...run, settings: withOverrides(run.settings, overridesOf(flags)) }, flags);
}
