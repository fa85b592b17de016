import type { Command } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { close } from "../../session/actions/close.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { type Outcome, respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";
import { latestSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

interface Flags extends SessionFlag {
  message?: string;
  push: boolean;
  pr?: boolean;
  draft?: boolean;
}

function pullRequestKind({ pr, draft }: Flags): "draft" | "ready" | null {
  if (draft) return "draft";
  return pr ? "ready" : null;
}

async function closeCommand(flags: Flags): Promise<Outcome> {
  const { message, push } = flags;
  const pullRequest = pullRequestKind(flags);
  if (pullRequest && !push) {
    throw new WavegateError("usage", "A pull request needs the push.", {
      hint: "Leave out --no-push or --pr.",
    });
  }

  const request = { message: message?.trim() || null, push, pullRequest } as const;
  return stepOutcome(await close(latestSessionOf(flags), request, currentConversation()));
}

export function register(program: Command): void {
  sessionSubcommand(program, "close", "verify, commit, push, and carry over what is unfinished")
    .option("-m, --message <text>", "the commit message; else the plan's goal")
    .option("--no-push", "commit only")
    .option("--pr", "open or update the branch's pull or merge request")
    .option("--draft", "as --pr, but as a draft")
    .action(respond(closeCommand));
}
