import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { detectStacks } from "../gate/detect/detect-stacks.ts";
import { gitIfAny } from "../git/git.ts";
import { type Advice, surfaceLearnings } from "../learning/surface.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { checkDocument } from "./check-document.ts";
import { listDocuments } from "./documents.ts";
import { type Idea, listIdeas } from "./ideas.ts";
import { type DocumentKind, questionsOf } from "./kinds.ts";
import type { PlanDocument } from "./parse-document.ts";
import { filingOf } from "./read-item.ts";

const MAX_LISTED = 30;

export interface InterviewContext {
  kind: DocumentKind;
  questions: { section: string; question: string }[];
  stacks: { name: string; commands: object }[];
  /** The folders with the most files, up to two levels deep, and how many each has. */
  folders: Record<string, number>;
  /** What a newcomer would read first. */
  read_first: string[];
  prds: { file: string; title: string | null; status: "draft" | "complete" | "filed" | "other" }[];
  /** null where the tracker could not be read. */
  open_issues: { number: number; title: string }[] | null;
  ideas: Idea[] | null;
  learnings: Advice[];
  notes: string[];
}

function largestFolders(files: readonly string[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const file of files.filter((path) => !path.startsWith("."))) {
    const folder = file.split("/").slice(0, -1).slice(0, 2).join("/") || ".";
    counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  return Object.fromEntries([...counts].sort((a, b) => b[1] - a[1]).slice(0, MAX_LISTED));
}

function statusOf(document: PlanDocument): InterviewContext["prds"][number]["status"] {
  if (!document.kind) return "other";
  if (checkDocument(document).length > 0) return "draft";
  return document.items.every((item) => filingOf(item).number) ? "filed" : "complete";
}

/** What to ask for a kind of PRD, and what is known already and so need not be asked. */
export async function readContext(
  root: string,
  config: SessionConfig,
  kind: DocumentKind,
): Promise<InterviewContext> {
  const now = Date.now();
  const tracker = await openTracker(root, config);
  const notes: string[] = [];
  const [listing, backlog, ideas] = await Promise.all([
    gitIfAny(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]),
    tracker.backlog({ limit: forSessionType(config["issue-limit"]), staleDays: 0, now }),
    listIdeas(tracker).catch((cause) => {
      notes.push(messageOf(cause));
      return null;
    }),
  ]);

  const files = listing?.split("\0").filter(Boolean) ?? [];
  const guides = files.filter((file) =>
    /^(docs\/)?(readme|claude|agents|architecture|contributing|glossary)\.\w+$/i.test(file),
  );
  const prds = listDocuments(root, config["plan-prd-location"], notes).slice(-MAX_LISTED);

  return {
    kind,
    questions: questionsOf(kind),
    stacks: detectStacks(root).map(({ name, commands }) => ({ name, commands })),
    folders: largestFolders(files),
    read_first: [...new Set([...guides, ...(config["ssot-files"] ?? [])])],
    prds: prds.map((prd) => ({
      file: prd.file,
      title: prd.head?.title ?? null,
      status: statusOf(prd),
    })),
    open_issues: backlog.issues?.map(({ number, title }) => ({ number, title })) ?? null,
    ideas: ideas?.slice(0, MAX_LISTED) ?? null,
    learnings: surfaceLearnings(root, config, now),
    notes: [...new Set([...notes, ...tracker.notes, ...(backlog.error ? [backlog.error] : [])])],
  };
}
