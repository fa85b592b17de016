import { type Command, Option } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { createPullRequest } from "../../tracker/create-pull-request.ts";
import { readFeedback, replyToThread } from "../../tracker/pull-feedback.ts";
import { type Outcome, printable, respond } from "../output.ts";
import { type BodyFlags, bodyOf, withTracker } from "../with-tracker.ts";

function createCommand({
  branch,
  draft = false,
}: {
  branch?: string;
  draft?: boolean;
}): Promise<Outcome> {
  return withTracker(async (tracker, _, root) => {
    const { push, outcome } = await createPullRequest(root, tracker, { branch, draft });
    return {
      data: { push, pull_request: outcome?.url ?? null, message: outcome?.message ?? push.message },
      text: () => [push.message, push.hint, outcome?.message].filter(Boolean).join("\n"),
      exitCode: outcome && outcome.status !== "refused" ? 0 : 2,
    };
  });
}

function feedbackCommand(): Promise<Outcome> {
  return withTracker(async (tracker, _, root) => {
    const feedback = await readFeedback(root, tracker);
    const lines = feedback.items.map(({ id, title }) => printable(`${id}  ${title}`));
    return { data: feedback, text: () => lines.join("\n") || "Nothing is open." };
  });
}

function replyCommand(thread: string, flags: BodyFlags): Promise<Outcome> {
  const body = bodyOf(flags);
  if (body.trim() === "") {
    throw new WavegateError("usage", "The reply is empty.", {
      hint: "Give its text with --body or --body-file.",
    });
  }

  return withTracker(async (tracker, _, root) => {
    const replied = await replyToThread(root, tracker, thread, body);
    return {
      data: { thread, replied },
      text: () => (replied ? "Replied." : "It has our reply already."),
    };
  });
}

export function register(program: Command): void {
  const pr = program.command("pr").description("work on the branch's pull or merge request");
  pr.command("create")
    .description("push and open it, from a new branch if this is the default one")
    .option("--branch <name>", "the new branch; else it is named for the commit")
    .option("--draft", "open it as a draft")
    .action(respond(createCommand));
  pr.command("feedback")
    .description("print its open review threads and failing CI jobs")
    .action(respond(feedbackCommand));
  pr.command("reply <thread>")
    .description("answer a review thread, once")
    .option("--body <text>", "the reply")
    .addOption(
      new Option("--body-file <file>", "the same from a file, or - for standard input").conflicts(
        "body",
      ),
    )
    .action(respond(replyCommand));
}
