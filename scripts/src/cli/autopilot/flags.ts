import { type Command, Option } from "commander";
import { flagOf, LIMITS, type LimitName, readLimit } from "../../autopilot/input/limits.ts";
import { DRAFT_MODES, type SettingOverrides, type Stage } from "../../autopilot/input/settings.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { collect, printWarning } from "../output.ts";

export interface RunFlags extends Partial<Record<Stage, string>> {
  runner?: string;
  allow?: string[];
  acceptBaseline?: boolean;
  push?: boolean;
  draftMr?: SettingOverrides["draftMr"];
  setup?: string;
  story?: number[];
  detach?: boolean;
  verbose?: boolean;
}

const EVERY_RUN: LimitName[] = [
  "max_cycles",
  "max_hours",
  "max_tokens",
  "max_cost",
  "stall_seconds",
];

function limitOption(name: LimitName): Option {
  const { about, fallback } = LIMITS[name];
  return new Option(`${flagOf(name)} <n>`, `${about} (default: ${fallback ?? "none"})`).argParser(
    (text) => readLimit(name, text, printWarning),
  );
}

export function readIssueFlag(flag: string, text: string): number {
  const digits = /^#?([1-9]\d{0,14})$/.exec(text.trim())?.[1];
  if (digits) return Number(digits);
  throw new WavegateError("usage", `${flag} takes an issue's number, not "${text}".`, {
    hint: `For example: ${flag} 12`,
  });
}

/**
 * Adds the flags that `run` and `autopilot` share. None has a default here, so that a resumed run
 * keeps its saved settings.
 */
export function addRunFlags(command: Command, moreLimits: LimitName[] = []): Command {
  for (const name of [...moreLimits, ...EVERY_RUN]) command.addOption(limitOption(name));
  return command
    .option(
      "--runner <runner>",
      'claude (default), codex, gemini, opencode or cursor, with ":model" if wanted, or "command:…"',
    )
    .option("--planner <runner>", "the runner that plans")
    .option("--actor <runner>", "the runner that does the tasks")
    .option("--critic <runner>", "the runner that reviews")
    .option(
      "--allow <command>",
      'a further shell command that agents may run, such as "npm install *"',
      collect,
    )
    .option(
      "--accept-baseline",
      "let through the failures that the gate has before the work begins",
    )
    .option("--push", "push the branch (default for autopilot)")
    .option("--no-push", "commit only (default for run)")
    .addOption(
      new Option("--draft-mr <when>", "open a draft pull or merge request").choices(DRAFT_MODES),
    )
    .option("--detach", "go on in the background; see `autopilot status`")
    .option("--verbose", "show what the agents print");
}

export function overridesOf(flags: RunFlags): SettingOverrides {
  const {
    runner,
    planner = runner,
    actor = runner,
    critic = runner,
    allow,
    acceptBaseline,
    push,
    draftMr,
    setup,
  } = flags;

  const given: Record<string, unknown> = { ...flags };
  const names = Object.keys(LIMITS) as LimitName[];
  const limits = Object.fromEntries(
    names.map((name) => [name, given[limitOption(name).attributeName()]]),
  );

  return {
    runners: { planner, actor, critic },
    limits,
    allow,
    acceptBaseline,
    push,
    draftMr,
    setup,
    stories: flags.story,
  };
}
