import { homedir } from "node:os";
import { type Command, Option } from "commander";
import { readGuardSettings } from "../../config/guard-settings.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { grantAllowance } from "../../guard/allow-once.ts";
import { rulesInForce } from "../../guard/defaults.ts";
import { judgeCommand } from "../../guard/judge-command.ts";
import type { CommandJudgement } from "../../guard/judgement.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import type { GuardContext, GuardPolicy } from "../../guard/types.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { didYouMean } from "../../text/nearest.ts";
import { colour, type Outcome, printWarning, respond } from "../output.ts";

const PAINT = { allow: colour.green, warn: colour.yellow, ask: colour.yellow, deny: colour.red };

function policyOf(root: string): GuardPolicy {
  const policy = loadGuardPolicy(root);
  for (const warning of policy.warnings) printWarning(warning);
  return policy;
}

function describe({ verdict, writes, git }: CommandJudgement): string {
  const objections = verdict.decision === "allow" ? [] : [verdict, ...(verdict.others ?? [])];
  return [
    PAINT[verdict.decision](verdict.decision),
    ...objections.map(({ reason }) => reason),
    ...writes.map(
      ({ kind, path, recursive }) =>
        `  ${kind.padEnd(7)}${path}${recursive ? " (recursively)" : ""}`,
    ),
    ...git.map(({ subcommand, cwd }) => `  git    ${subcommand} in ${cwd}`),
  ].join("\n");
}

function contextHere(dialect: GuardContext["dialect"]): GuardContext {
  const cwd = process.cwd();
  const root = findProjectRoot(cwd);
  const allowDestructive = (): boolean => readGuardSettings(root).allowDestructiveOps;
  return { root, cwd, home: homedir(), policy: policyOf(root), allowDestructive, dialect };
}

function explain(command: string, { dialect }: Pick<GuardContext, "dialect">): Outcome {
  const context = contextHere(dialect);
  const { policy } = context;
  const judgement = judgeCommand(command, context);

  const { verdict, writes, git } = judgement;
  return {
    data: { ...verdict, writes, git, warnings: policy.warnings },
    text: () => describe(judgement),
  };
}

function allowOnce(rule: string, { command }: { command?: string }): Outcome {
  if (command?.trim() === "") {
    throw new WavegateError("empty-command", "--command is empty.", {
      hint: "Give the command as the agent will run it, quoted as one word.",
    });
  }

  const root = findProjectRoot(process.cwd());
  const known = rulesInForce(policyOf(root)).map(({ id }) => id);
  if (!known.includes(rule)) {
    throw new WavegateError(
      "unknown-rule",
      `No rule in force is named "${rule}".${didYouMean(rule, known)}`,
      { hint: "`wavegate guard explain '<command>'` names the rule that stops a command." },
    );
  }

  const allowance = grantAllowance(root, rule, Date.now(), command);
  const until = new Date(allowance.expires).toLocaleTimeString();
  return {
    data: allowance,
    text: () =>
      command
        ? `This command may break ${rule} once, until ${until}: ${command}`
        : `The next tool call that breaks ${rule} may run, until ${until}, whatever it is. --command binds that to one command.`,
  };
}

export function register(program: Command): void {
  const guard = program
    .command("guard")
    .description("look into the guard's verdicts, or make one exception");
  guard
    .command("explain")
    .description("show the verdict on a shell command and why, without running it")
    .argument("<command>", "the command, quoted as one word")
    .addOption(
      new Option("--dialect <shell>", "the shell's language")
        .choices(["posix", "powershell"])
        .default("posix"),
    )
    .action(respond(explain));

  guard
    .command("allow-once")
    .description("let one tool call that breaks a rule through, within ten minutes")
    .argument("<rule>", "the id that the denial names")
    .option("--command <command>", "let only this exact command through, quoted as one word")
    .action(respond(allowOnce));
}
