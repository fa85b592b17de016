import { randomUUID } from "node:crypto";
import { type Command, Option } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { checkboxesOf } from "../../tracker/checkboxes.ts";
import type { TrackerClient } from "../../tracker/client.ts";
import { type ListOptions, listIssues } from "../../tracker/list-issues.ts";
import { openLocalClient } from "../../tracker/local/local-client.ts";
import { planPush, pushLocalIssues } from "../../tracker/push-local.ts";
import { openChecklist } from "../../tracker/rank.ts";
import { missingLabelWrites } from "../../tracker/taxonomy.ts";
import type { TrackerWrite, WriteOutcome } from "../../tracker/write.ts";
import { describeWrite } from "../../tracker/write.ts";
import { issueListText, issueNumber, renderIssue } from "../issue-text.ts";
import { collect, type Outcome, respond } from "../output.ts";
import { type BodyFlags, bodyOf, withTracker } from "../with-tracker.ts";

interface WriteOptions extends BodyFlags {
  dryRun?: boolean;
  key?: string;
}

const usage = (message: string, hint: string): WavegateError =>
  new WavegateError("usage", message, { hint });

const linesOr = (lines: string[], none: string): string => lines.join("\n") || none;

function preview(writes: TrackerWrite[]): Outcome {
  const text = (): string =>
    linesOr(
      writes.map((write) => `Would ${describeWrite(write)}.`),
      "Nothing to do.",
    );
  return { data: { dry_run: true, writes }, text };
}

function worstStatus(outcomes: WriteOutcome[]): WriteOutcome["status"] {
  if (outcomes.some(({ status }) => status === "refused")) return "refused";
  return outcomes.some(({ status }) => status === "queued") ? "queued" : "done";
}

/** The JSON has the first write's number and URL at its top level: most commands make one write. */
function report(outcomes: WriteOutcome[]): Outcome {
  const status = worstStatus(outcomes);
  const { number = null, url = null } = outcomes[0] ?? {};
  const advice = status === "queued" ? ["Run `wavegate issues sync` to send what is queued."] : [];
  const text = (): string =>
    linesOr([...outcomes.map(({ message }) => message), ...advice], "Nothing to do.");

  return {
    data: { status, number, url, writes: outcomes },
    text,
    exitCode: status === "refused" ? 2 : 0,
  };
}

function submit(
  { dryRun, key = randomUUID() }: WriteOptions,
  writesFor: (key: string) => TrackerWrite[],
): Promise<Outcome> {
  const writes = writesFor(key);
  return withTracker(async (tracker) =>
    dryRun ? preview(writes) : report(await tracker.submit(writes)),
  );
}

async function sync(
  tracker: TrackerClient,
  { dryRun, retry, forget }: WriteOptions & { retry?: boolean; forget?: boolean },
): Promise<Outcome> {
  let refused: "retry" | "forget" | undefined;
  if (retry) refused = "retry";
  else if (forget) refused = "forget";

  const tried = dryRun ? [] : await tracker.sync({ refused, patient: true });
  const done = tried.filter(({ status }) => status === "done");
  const waiting = tracker.waiting();
  const withStatus = (status: WriteOutcome["status"]): WriteOutcome[] =>
    waiting.filter((one) => one.status === status);
  const messages = [...done, ...waiting].map(({ message }) => message);
  const advice =
    withStatus("refused").length > 0
      ? ["Refused writes are kept: --retry sends them again, --forget deletes them."]
      : [];

  return {
    data: {
      ...(dryRun && { dry_run: true }),
      done,
      queued: withStatus("queued"),
      refused: withStatus("refused"),
    },
    text: () => linesOr([...messages, ...advice], "Nothing is queued."),
    exitCode: tried.length > done.length ? 2 : 0,
  };
}

async function pushLocal(
  tracker: TrackerClient,
  root: string,
  { dryRun }: WriteOptions,
): Promise<Outcome> {
  if (tracker.inRepo) {
    throw usage(
      "There is no service to move the issues to.",
      "Add a GitHub or GitLab remote, and unset `vcs: local`.",
    );
  }

  const local = openLocalClient(root, tracker.notes);
  const transfers = await planPush(local);
  return dryRun
    ? preview(transfers.flatMap(({ writes }) => writes))
    : report(await pushLocalIssues(transfers, local, tracker));
}

function list(options: ListOptions): Promise<Outcome> {
  return withTracker(async (tracker, config) => {
    const data = await listIssues(tracker, config, options);
    return { data, text: () => issueListText(data) };
  });
}

function show(number: number): Promise<Outcome> {
  return withTracker(async (tracker) => {
    const issue = await tracker.show(number);
    return {
      data: {
        ...issue,
        acceptance: openChecklist(issue.body),
        checkboxes: await checkboxesOf(issue.body),
      },
      text: () => renderIssue(issue),
    };
  });
}

function create(options: WriteOptions & { title: string; label?: string[] }): Promise<Outcome> {
  const { title, label = [] } = options;
  if (!title.trim()) throw usage("The title is empty.", "Give one with --title.");

  const names = label.flatMap((list) => list.split(",")).map((name) => name.trim());
  const labels = [...new Set(names)].filter(Boolean);
  return submit(options, (key) => [{ key, kind: "create", title, body: bodyOf(options), labels }]);
}

function comment(issue: number, text: string | undefined, options: WriteOptions): Promise<Outcome> {
  const body = text ?? bodyOf(options);
  if (!body.trim()) {
    throw usage("The comment is empty.", "Give its text with --body or --body-file.");
  }
  return submit(options, (key) => [{ key, kind: "comment", issue, body }]);
}

function close(issue: number, options: WriteOptions): Promise<Outcome> {
  const body = bodyOf(options);
  return submit(options, (key) => {
    const writes: TrackerWrite[] = [];
    if (body.trim()) writes.push({ key: `${key}/comment`, kind: "comment", issue, body });
    writes.push({ key, kind: "close", issue });
    return writes;
  });
}

function createLabels({ dryRun }: WriteOptions): Promise<Outcome> {
  return withTracker(async (tracker) => {
    const existing = await tracker.labelNames();
    const writes = existing ? missingLabelWrites(existing) : [];
    return dryRun ? preview(writes) : report(await tracker.submit(writes, { patient: true }));
  });
}

export function register(program: Command): void {
  const issues = program
    .command("issues")
    .description("read and change the issues on GitHub, on GitLab or in the repository");

  const writeCommand = (name: string, description: string): Command =>
    issues
      .command(name)
      .description(description)
      .option("--dry-run", "show what would be written, and write nothing");

  const withBody = (command: Command): Command =>
    command
      .option("--body <text>", "markdown")
      .addOption(
        new Option("--body-file <file>", "the same from a file, or - for standard input").conflicts(
          "body",
        ),
      )
      .option(
        "--key <key>",
        "a name for this write, so that repeating the command does not repeat it",
      );

  issues
    .command("list")
    .description("list issues by priority, readiness and age")
    .option("--all", "read every page, and ignore issue-limit")
    .addOption(new Option("--state <state>").choices(["open", "closed", "all"]).default("open"))
    .option("--label <name>", "only issues with this label; may be repeated", collect)
    .action(respond(list));

  issues
    .command("show")
    .description("show an issue with its comments")
    .argument("<number>", "the issue", issueNumber)
    .action(respond(show));

  withBody(writeCommand("create", "file an issue"))
    .requiredOption("--title <text>", "one line")
    .option("--label <names>", "may be repeated, or separated by commas", collect)
    .action(respond(create));

  withBody(writeCommand("comment", "comment on an issue"))
    .argument("<number>", "the issue", issueNumber)
    .argument("[text]", "the same as --body")
    .action(respond(comment));

  withBody(
    writeCommand("close", "close an issue and strip its status; a body becomes a last comment"),
  )
    .argument("<number>", "the issue", issueNumber)
    .action(respond(close));

  writeCommand("sync", "send the writes that are queued")
    .option("--retry", "send the refused ones again too")
    .addOption(new Option("--forget", "delete the refused ones").conflicts("retry"))
    .action(respond((options: WriteOptions) => withTracker((tracker) => sync(tracker, options))));

  writeCommand(
    "labels",
    "create the priority, status, area and type labels that the project lacks",
  ).action(respond(createLabels));

  writeCommand("push", "move the open local issues to GitHub or GitLab").action(
    respond((options: WriteOptions) =>
      withTracker((tracker, _config, root) => pushLocal(tracker, root, options)),
    ),
  );
}
