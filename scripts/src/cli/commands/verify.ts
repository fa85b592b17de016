import type { Command } from "commander";
import { requireRepoRoot } from "../../git/preconditions.ts";
import { withCommands } from "../../session/close/commands-run.ts";
import { verifyCommit } from "../../session/close/verify-commit.ts";
import { count, oneLine } from "../../text/phrases.ts";
import { colour, type Outcome, respond } from "../output.ts";

async function verifyCommand(revision: string): Promise<Outcome> {
  const root = await requireRepoRoot(process.cwd());
  const result = withCommands(root, await verifyCommit(root, revision));
  const { commit, verified, say, checks = [], acceptance = [], uncommitted, session } = result;
  const verdict = verified ? colour.green("Verified") : colour.red("Not verified");

  const lines = [
    `${verdict} ${commit.slice(0, 7)}. ${say}`,
    ...checks.map(({ name, status, accepted, command }) => {
      const waiver = accepted ? ", accepted as failing before the session" : "";
      const commandNote = command ? `(${command})` : "";
      return oneLine(`${name}: ${status}${waiver} ${commandNote}`);
    }),
    ...acceptance.map(({ task, run }) => oneLine(`acceptance of ${task}: pass (${run})`)),
    uncommitted && `The gate also saw ${count(uncommitted, "uncommitted file")}.`,
    session && `Session ${session}`,
  ];

  return {
    data: result,
    text: () => lines.filter(Boolean).join("\n  "),
    exitCode: verified ? 0 : 2,
  };
}

export function register(program: Command): void {
  program
    .command("verify")
    .description("say whether a commit's trailer matches its content, and what was run")
    .argument("[commit]", "any name of a commit", "HEAD")
    .action(respond(verifyCommand));
}
