import { type Command, Option } from "commander";
import { trackerAt } from "../../autopilot/backlog/tracker-at.ts";
import { newJob } from "../../autopilot/control/saved-run.ts";
import {
  type Assignment,
  goalAssignment,
  issueAssignment,
  planAssignment,
} from "../../autopilot/input/assignment.ts";
import { readPromptFile } from "../../autopilot/input/prompt-file.ts";
import { SESSION_TYPES, type SessionType } from "../../config/session-config.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { addRunFlags, type RunFlags, readIssueFlag } from "../autopilot/flags.ts";
import { freshRun, resumeRun, startRun } from "../autopilot/start.ts";
import { type Outcome, respond } from "../output.ts";
import { readFileOrStdin } from "../session/read-input.ts";

interface Flags extends RunFlags {
  promptFile?: string;
  issue?: number;
  plan?: string;
  resume?: string | true;
  type: SessionType;
}

async function assignmentOf(
  root: string,
  goal: string,
  { promptFile, issue, plan }: Flags,
): Promise<Assignment> {
  const nameOf = (file: string): string => (file === "-" ? "stdin" : file);
  if (promptFile !== undefined) {
    return readPromptFile(await readFileOrStdin(promptFile), nameOf(promptFile));
  }
  if (plan !== undefined) return planAssignment(await readFileOrStdin(plan), nameOf(plan));
  if (issue === undefined) return goalAssignment(goal);

  const tracker = await trackerAt(root);
  return issueAssignment(await tracker.show(issue));
}

async function runCommand(goal: string | undefined, flags: Flags): Promise<Outcome> {
  const { promptFile, issue, plan, resume } = flags;
  if ([goal, promptFile, issue, plan, resume].filter((given) => given !== undefined).length !== 1) {
    throw new WavegateError(
      "usage",
      "Give exactly one of: a goal, --prompt-file, --issue, --plan, --resume.",
      { hint: 'For example: wavegate run "Add CSV export"' },
    );
  }
  if (resume !== undefined) return resumeRun(resume === true ? undefined : resume, ["run"], flags);

  const run = await freshRun("run", flags);
  const assignment = await assignmentOf(run.home, goal ?? "", flags);
  run.jobs.push(newJob(assignment, flags.type, run.home, null));
  return startRun(run, flags);
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("plan, do, review and commit one goal with no editor")
    .argument("[goal]", "what to achieve")
    .option(
      "--prompt-file <file>",
      "markdown, or YAML or JSON with goal, context and expected_outputs; - is stdin",
    )
    .option("--issue <number>", "the issue to resolve", (text) => readIssueFlag("--issue", text))
    .option("--plan <file>", "a plan of your own; the planner is asked only if it fails")
    .option("--resume [id]", "go on with a run that was stopped")
    .addOption(
      new Option("--type <type>", "the kind of session").choices(SESSION_TYPES).default("feature"),
    );
  addRunFlags(command).action(respond(runCommand));
}
