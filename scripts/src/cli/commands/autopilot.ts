import { type Command, Option } from "commander";
import { EMIT_FORMATS, emitJobs, preview } from "../../autopilot/backlog/preview.ts";
import { awaitRun, findRun, stopRuns } from "../../autopilot/control/remote-control.ts";
import { chooseRunner } from "../../autopilot/input/choose-runner.ts";
import { STAGES } from "../../autopilot/input/settings.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { requireRepoRoot } from "../../git/preconditions.ts";
import { callDeadline } from "../../session/actions/advance.ts";
import { addRunFlags, type RunFlags, readIssueFlag } from "../autopilot/flags.ts";
import { renderPreview, renderRunStatus } from "../autopilot/render.ts";
import { freshRun, resumeRun, startRun } from "../autopilot/start.ts";
import { type Outcome, respond } from "../output.ts";

interface Flags extends RunFlags {
  multiStory?: boolean;
  dryRun?: boolean;
  apply?: boolean;
  emit?: (typeof EMIT_FORMATS)[number];
}

const ONLY_MULTI_STORY = ["--max-stories", "--inactivity-timeout", "--story", "--emit"];
const ONLY_CHAIN = ["--max-sessions", "--confidence-threshold"];

/** Refuses flags of the other mode, since a user would rely on a limit that is silently ignored. */
function refuseIneffectiveFlags(command: Command, multiStory = false): void {
  const ineffective = command.options.find(
    (option) =>
      (multiStory ? ONLY_CHAIN : ONLY_MULTI_STORY).includes(option.long ?? "") &&
      command.getOptionValue(option.attributeName()) !== undefined,
  );
  if (!ineffective) return;

  throw new WavegateError(
    "usage",
    `${ineffective.long} has no effect ${multiStory ? "with" : "without"} --multi-story.`,
    { hint: "Leave it out, or see: wavegate autopilot --help" },
  );
}

async function autopilotCommand(flags: Flags, command: Command): Promise<Outcome> {
  const { multiStory, dryRun, apply, emit } = flags;
  refuseIneffectiveFlags(command, multiStory);
  const run = await freshRun(multiStory ? "multi-story" : "autopilot", flags);
  if (!dryRun && (apply || !multiStory)) return startRun(run, flags);

  // Called only to throw for an unknown runner, which a dry run should report too.
  for (const stage of STAGES) chooseRunner(run.settings, stage);
  const plan = await preview(run);
  if (!emit) return { data: plan, text: () => renderPreview(plan) };

  const jobs = emitJobs(plan, emit);
  return { data: jobs, text: () => JSON.stringify(jobs, null, 2) };
}

async function statusCommand(
  id: string | undefined,
  { wait }: { wait?: boolean },
): Promise<Outcome> {
  const run = findRun(await requireRepoRoot(process.cwd()), id);
  if (!run) return { data: { status: "none" }, text: () => "No run has been started here." };
  const status = await awaitRun(run, wait ? callDeadline() - Date.now() : 0);
  return { data: status, text: () => renderRunStatus(status) };
}

async function stopCommand(id: string | undefined): Promise<Outcome> {
  const stopped = await stopRuns(await requireRepoRoot(process.cwd()), id);
  return {
    data: { stopped },
    text: () => stopped.map(renderRunStatus).join("\n\n") || "No run is at work.",
  };
}

function resumeCommand(id: string | undefined, flags: Flags): Promise<Outcome> {
  if (flags.dryRun) {
    throw new WavegateError("usage", "resume has no dry run.", {
      hint: "Run: wavegate autopilot status",
    });
  }
  return resumeRun(id, ["autopilot", "multi-story"], flags);
}

export function register(program: Command): void {
  const autopilot = program
    .command("autopilot")
    .description("work through the ready backlog with no editor, on branches of its own")
    .option("--dry-run", "print the plan and the limits, and change nothing")
    .option(
      "--multi-story",
      "take several issues at once, each on its own branch; a dry run unless --apply is given",
    )
    .addOption(new Option("--apply", "start the stories").conflicts(["dryRun", "emit"]))
    .option(
      "--story <number>",
      "take only this issue; may be repeated",
      (text, earlier: number[] = []) => [...earlier, readIssueFlag("--story", text)],
    )
    .addOption(new Option("--emit <format>", "print the stories as CI jobs").choices(EMIT_FORMATS))
    .option(
      "--setup <command>",
      "readies each new worktree, such as `npm ci`; else dependencies are linked",
    )
    // Accepted for compatibility with session-orchestrator, and ignored: every run is headless.
    .addOption(new Option("--headless").hideHelp());

  addRunFlags(autopilot, [
    "max_sessions",
    "confidence_threshold",
    "max_stories",
    "inactivity_timeout",
  ]).action(respond(autopilotCommand));

  autopilot
    .command("status [id]")
    .description("show the run that is at work, or the last one")
    .option("--wait", "first wait up to 90 seconds for it to end")
    .action(respond(statusCommand));
  autopilot
    .command("stop [id]")
    .description("end a run and all its agents, keeping the work")
    .action(respond(stopCommand));
  autopilot
    .command("resume [id]")
    .description(
      "go on with a run that was stopped; limits count afresh, and flags replace the run's own",
    )
    .action(respond((id: string | undefined) => resumeCommand(id, autopilot.opts<Flags>())));
}
