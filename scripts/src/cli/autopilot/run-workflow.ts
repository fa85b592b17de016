import { newJob } from "../../autopilot/control/saved-run.ts";
import { goalAssignment } from "../../autopilot/input/assignment.ts";
import type { PinnedWorkflow } from "../../engine/workflow.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { pinWorkflow } from "../../workflow/pin-workflow.ts";
import { confirmAtTerminal, hasTerminal } from "../confirm.ts";
import { type Outcome, printable } from "../output.ts";
import type { RunFlags } from "./flags.ts";
import { freshRun, startRun } from "./start.ts";

/** Shows a project's workflow that is new or has changed. At a terminal, it asks before it runs. */
async function showIfUnseen({ unseen }: PinnedWorkflow): Promise<void> {
  if (!unseen) return;
  process.stderr.write(`${printable(`${unseen.file} is new or has changed:\n\n${unseen.text}`)}\n`);
  if (!hasTerminal() || (await confirmAtTerminal("Run it?"))) return;
  throw new WavegateError("declined", "The workflow was not run.", {
    hint: "Run the same command again, and answer y.",
    exitCode: 2,
  });
}

/** Runs a workflow as a headless run of one job, with no planner. */
export async function runWorkflow(name: string, input: string, flags: RunFlags): Promise<Outcome> {
  const run = await freshRun("run", flags);
  const workflow = pinWorkflow(run.home, name, input);
  await showIfUnseen(workflow);

  const { limits } = run.settings;
  limits.max_cycles = 1;
  limits.max_tokens ??= workflow.budget.tokens;
  limits.max_cost ??= workflow.budget.cost;
  run.jobs.push(newJob({ ...goalAssignment(name), workflow }, "feature", run.home, null));
  return startRun(run, flags);
}
