import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { stringify } from "yaml";
import { loadConfig } from "../../config/load-config.ts";
import type { SessionConfig } from "../../config/session-config.ts";
import { describeProblem } from "../../errors/wavegate-error.ts";
import { checkDocument } from "../../prd/check-document.ts";
import { readContext } from "../../prd/context.ts";
import { readDocument, writeDraft } from "../../prd/documents.ts";
import { type Filing, filePrdIssues } from "../../prd/file-issues.ts";
import { decideIdea, type IdeaOutcome, listIdeas, parkIdea } from "../../prd/ideas.ts";
import { type DocumentKind, PRD_KINDS } from "../../prd/kinds.ts";
import { writeRetro } from "../../prd/retro.ts";
import { findProjectRoot } from "../../store/layout.ts";
import type { TrackerClient } from "../../tracker/client.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import { issueNumber } from "../issue-text.ts";
import { type Outcome, respond } from "../output.ts";

const root = (): string => findProjectRoot(process.cwd());
const config = (): SessionConfig => loadConfig(root()).values;
const tracker = (): Promise<TrackerClient> => openTracker(root(), config());
const kindOption = (): Option =>
  new Option("--kind <kind>", "what is planned").choices(PRD_KINDS).default("feature");

function renderFiling({ epic, issues, notes }: Filing): string {
  const rows = [...(epic ? [epic] : []), ...issues];
  const lines = rows.map(
    ({ number, status, title }) => `${status.padEnd(10)} ${number ? `#${number} ` : ""}${title}`,
  );
  return [...lines, ...notes].join("\n") || "It lists no issue.";
}

async function showContext({ kind }: { kind: DocumentKind }): Promise<Outcome> {
  const data = await readContext(root(), config(), kind);
  return { data, text: () => stringify(data).trimEnd() };
}

function startPrd(title: string, { kind, idea }: { kind: DocumentKind; idea?: number }): Outcome {
  const location = config()["plan-prd-location"];
  const file = writeDraft(root(), location, { kind, title, data: idea ? { idea } : {} });
  return { data: { file, path: resolve(root(), file), kind }, text: () => `Started ${file}.` };
}

function startRetro({ since }: { since?: string }): Outcome {
  const retro = writeRetro(root(), config(), since);
  return {
    data: { path: resolve(root(), retro.file), ...retro },
    text: () => `Started ${retro.file}.`,
  };
}

function check(path: string): Outcome {
  const document = readDocument(root(), resolve(path));
  const problems = checkDocument(document);
  const complete = problems.length === 0;

  return {
    data: { complete, problems, issues: document.items.map(({ title }) => title) },
    text: () => problems.map(describeProblem).join("\n") || `${document.file} is complete.`,
    exitCode: complete ? 0 : 2,
  };
}

async function fileIssues(path: string, { dryRun }: { dryRun?: boolean }): Promise<Outcome> {
  const data = await filePrdIssues(root(), resolve(path), await tracker(), dryRun);
  return { data, text: () => renderFiling(data), exitCode: data.complete || dryRun ? 0 : 2 };
}

function ideaOutcome(data: IdeaOutcome): Outcome {
  return { data, text: () => data.message, exitCode: data.status === "refused" ? 2 : 0 };
}

function registerIdeas(idea: Command): void {
  idea
    .command("list")
    .description("show every idea and where it stands")
    .action(
      respond(async () => {
        const ideas = await listIdeas(await tracker());
        const lines = ideas.map(
          ({ number, standing, title }) => `${standing.padEnd(8)} #${number} ${title}`,
        );
        return { data: { ideas }, text: () => lines.join("\n") || "There are no ideas." };
      }),
    );

  idea
    .command("park")
    .description("keep an idea for later")
    .argument("<title>")
    .option("--body <text>", "what it is and why")
    .action(
      respond(async (title: string, { body }: { body?: string }) =>
        ideaOutcome(await parkIdea(await tracker(), title, body)),
      ),
    );

  const decide = (
    standing: "approved" | "rejected",
  ): ReturnType<typeof respond<[number, { reason?: string }]>> =>
    respond(async (number, { reason }) =>
      ideaOutcome(await decideIdea(await tracker(), number, standing, reason)),
    );

  idea
    .command("approve")
    .description("make an idea ready to be worked on")
    .argument("<number>", "the idea's issue", issueNumber)
    .option("--reason <text>", "why")
    .action(decide("approved"));

  idea
    .command("reject")
    .description("close an idea, and record why")
    .argument("<number>", "the idea's issue", issueNumber)
    .requiredOption("--reason <text>", "why")
    .action(decide("rejected"));
}

export function register(program: Command): void {
  const prd = program
    .command("prd")
    .description("plan ahead: PRDs, their issues, ideas and retros");
  prd
    .command("context")
    .description("print what to ask, and what the project already answers")
    .addOption(kindOption())
    .action(respond(showContext));

  prd
    .command("new")
    .description("start a PRD from its template")
    .argument("<title>")
    .addOption(kindOption())
    .option("--idea <number>", "the idea that it comes from", issueNumber)
    .action(respond(startPrd));

  prd
    .command("retro")
    .description("start a retro from the recorded sessions")
    .option("--since <date>", "a day, or days ago such as 30d (default: the last retro)")
    .action(respond(startRetro));

  prd
    .command("check")
    .description("check that a PRD or a retro is complete")
    .argument("<file>")
    .action(respond(check));

  prd
    .command("file")
    .description("file the issues of a PRD or a retro, each once")
    .argument("<file>")
    .option("--dry-run", "only say what would be filed")
    .action(respond(fileIssues));

  registerIdeas(
    prd.command("idea").description("park, approve or reject ideas, as labelled issues"),
  );
}
