import { type Command, Option } from "commander";
import {
  bootstrap,
  syncRules,
  type Written,
  writeSessionCommand,
} from "../../bootstrap/bootstrap.ts";
import { type BootstrapTier, TIERS } from "../../bootstrap/types.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { colour, type Outcome, printWarning, respond } from "../output.ts";

type Switch = BootstrapTier | "dryRun" | "sessionCommand" | "syncRules" | "ecosystemHealth";
type Flags = { [Name in Switch]?: boolean } & { upgrade?: BootstrapTier | true };

const TIER_HELP: Record<BootstrapTier, string> = {
  fast: "Session Config, the gate policy, /session and parallel-session rules (the default)",
  standard: "also a test and lint set-up where there is none",
  deep: "also CI that runs the gate, issue and pull request templates, and a changelog",
};

function render({ dry_run, files, next }: Written, heading: string[] = []): string {
  const rows = files.map(({ path, action, reason }) =>
    reason
      ? colour.dim(`${action.padEnd(7)}${path}  ${reason}`)
      : `${colour.green(action.padEnd(7))}${path}`,
  );
  const steps = next.map((step) => `Next: ${step}`);

  return [
    ...heading,
    ...rows,
    ...steps,
    ...(dry_run ? ["This was a dry run: nothing was written."] : []),
  ].join("\n");
}

function chosenTier(flags: Flags): BootstrapTier | undefined {
  const named = TIERS.filter((tier) => flags[tier] || flags.upgrade === tier);
  if (named.length <= 1) return named[0];
  throw new WavegateError("usage", `More than one tier was given: ${named.join(", ")}.`, {
    hint: `Each tier holds the ones before it. Run: wavegate bootstrap --${named.at(-1)}`,
  });
}

async function run(flags: Flags): Promise<Outcome> {
  if (flags.ecosystemHealth) {
    throw new WavegateError("usage", "--ecosystem-health has no set-up to run: it is a setting.", {
      hint: "Add `ecosystem-health: true` to Session Config, with health-endpoints or cross-repos. Then run: wavegate config --explain",
    });
  }

  const root = findProjectRoot(process.cwd());
  if (flags.sessionCommand || flags.syncRules) {
    const write = flags.syncRules ? syncRules : writeSessionCommand;
    const written = await write(root, flags.dryRun);
    return { data: written, text: () => render(written) };
  }

  const report = await bootstrap(root, {
    tier: chosenTier(flags),
    upgrade: Boolean(flags.upgrade),
    dryRun: flags.dryRun,
  });
  for (const warning of report.warnings) printWarning(warning);

  const commands = Object.entries(report.commands).map(
    ([name, command]) => `  ${name}: ${command ?? "none"}`,
  );
  const stacks = report.stacks.join(" and ") || "no known stack";
  const title = colour.bold(`Tier ${report.tier}, for ${stacks}`);

  return { data: report, text: () => render(report, [title, ...commands, ""]) };
}

export function register(program: Command): void {
  const command = program
    .command("bootstrap")
    .description("set this project up, without touching what you wrote");
  for (const tier of TIERS) command.option(`--${tier}`, TIER_HELP[tier]);
  command
    .addOption(
      new Option("--upgrade [tier]", "also renew the templates that nobody has edited").choices(
        TIERS,
      ),
    )
    .addOption(
      new Option("--session-command", "write only .claude/commands/session.md").conflicts([
        ...TIERS,
        "upgrade",
      ]),
    )
    .addOption(
      new Option("--sync-rules", "write or renew only the rules in .claude/rules").conflicts([
        ...TIERS,
        "upgrade",
        "sessionCommand",
      ]),
    )
    // Accepted for compatibility with session-orchestrator. `--retroactive` is ignored, since
    // bootstrap only ever adds what is missing.
    .addOption(new Option("--retroactive").hideHelp())
    .addOption(new Option("--ecosystem-health").hideHelp())
    .option("--dry-run", "show what would be written")
    .action(respond(run));
}
