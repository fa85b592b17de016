import { problemsError } from "../errors/wavegate-error.ts";
import { writeAtomic } from "../store/files.ts";
import { ensureStateDir } from "../store/layout.ts";
import { withLock } from "../store/lock.ts";
import { encodeText } from "../text/decode.ts";
import { codeSpan } from "../text/markdown.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { shortHash } from "../tracker/marker.ts";
import { createWrites } from "../tracker/session-writes.ts";
import type { NewIssue } from "../tracker/types.ts";
import { unsentNotes } from "../tracker/unsent-notes.ts";
import type { TrackerWrite } from "../tracker/write.ts";
import { checkDocument, inDependencyOrder } from "./check-document.ts";
import { readDocument } from "./documents.ts";
import { TYPE_LABELS } from "./kinds.ts";
import { type Item, type PlanDocument, proseOf, sectionNamed, titleKey } from "./parse-document.ts";
import { filingOf, isIssueNumber, labelsOf, needsOf, priorityLabelOf } from "./read-item.ts";

interface FiledItem {
  title: string;
  number: number | null;
  /**
   * An item is `waiting` when an earlier one has no number yet, since its body may have to name
   * that number.
   */
  status: "filed" | "unchanged" | "queued" | "refused" | "waiting" | "would-file";
}

export interface Filing {
  file: string;
  complete: boolean;
  epic: FiledItem | null;
  issues: FiledItem[];
  notes: string[];
}

const hasEpic = ({ kind, items, head }: PlanDocument): boolean =>
  kind !== "retro" && (items.length > 1 || head?.fields.issue !== undefined);

const numberOf = (item: Item | undefined): number | undefined => item && filingOf(item).number;

function originNote({ file, data }: PlanDocument): string {
  const idea = Number.isInteger(data.idea) ? ` From the idea #${data.idea}.` : "";
  return `Planned in ${codeSpan(file)}.${idea}`;
}

function issueFor(document: PlanDocument, item: Item): NewIssue {
  const { kind = "feature", head, items } = document;
  if (item === head) {
    const problem = proseOf(sectionNamed(document, "Problem")?.lines ?? []);
    return {
      title: item.title,
      body: `${problem}\n\n${originNote(document)}`,
      labels: ["epic", ...labelsOf(item)],
    };
  }

  const referenceTo = (need: string): string => {
    if (isIssueNumber(need)) return need;
    const needed = items.find(({ title }) => titleKey(title) === titleKey(need));
    return `#${numberOf(needed)}`;
  };

  const needs = needsOf(item, items).map(referenceTo);
  const links = [
    ...(numberOf(head) ? [`Part of #${numberOf(head)}.`] : []),
    ...needs.map((need) => `Depends on ${need}.`),
  ];

  return {
    title: item.title,
    body: [proseOf(item.lines), ...links, originNote(document)].join("\n\n"),
    labels: [
      ...new Set([TYPE_LABELS[kind], priorityLabelOf(item), "status:ready", ...labelsOf(item)]),
    ],
  };
}

/** Sets the "Issue:" line under a heading, and keeps the file's encoding and line ends. */
function setIssueLine(
  path: string,
  { source }: ReturnType<typeof readDocument>,
  item: Item,
  value: string,
): void {
  const lines = source.text.split("\n");
  const line = `Issue: ${value}`;

  if (item.fields.issue) {
    lines[item.fields.issue.line - 1] = line;
  } else {
    const textFollows = Boolean(lines[item.line]?.trim());
    lines.splice(item.line, 0, "", line, ...(textFollows ? [""] : []));
  }

  writeAtomic(path, encodeText({ ...source, text: lines.join("\n") }));
}

/**
 * Files the item at index `at`, or the epic for -1. The write's key goes into the document first,
 * so that the issue is filed only once even if its title is edited after a crash.
 */
async function fileOne(
  root: string,
  path: string,
  tracker: TrackerClient,
  at: number,
  notes: string[],
): Promise<FiledItem> {
  // Each edit moves the lines, so the document is read anew before the next.
  const load = (): [ReturnType<typeof readDocument>, Item] => {
    const document = readDocument(root, path);
    return [document, (document.items[at] ?? document.head) as Item];
  };

  const [document, item] = load();
  const key =
    filingOf(item).pending ?? shortHash(`${document.file}\n${at < 0}\n${titleKey(item.title)}`);
  setIssueLine(path, document, item, `pending ${key}`);

  const outcomes = await tracker.submit(
    createWrites({ key: `prd/${key}`, ...issueFor(document, item) }),
  );
  const { status = "refused", number = null } = outcomes[0] ?? {};
  if (status === "done") setIssueLine(path, ...load(), `#${number}`);
  notes.push(...unsentNotes(outcomes));

  return { title: item.title, number, status: status === "done" ? "filed" : status };
}

function epicListComment(epic: number, issues: readonly FiledItem[]): TrackerWrite {
  const body = ["The work, in order:", ...issues.map(({ number }) => `- #${number}`)].join("\n");
  return { key: `prd/epic-${epic}/${shortHash(body)}`, kind: "comment", issue: epic, body };
}

async function fileAll(
  root: string,
  path: string,
  tracker: TrackerClient,
  dryRun: boolean,
): Promise<Filing> {
  const document = readDocument(root, path);
  const { file, head, items } = document;
  const problems = checkDocument(document);
  if (problems.length > 0) {
    throw problemsError(
      "incomplete-prd",
      file,
      problems,
      "Nothing was filed. Fix those, then run this again.",
    );
  }

  const notes = [...tracker.notes];
  const epics = head && hasEpic(document) ? [head] : [];
  const results: FiledItem[] = [];
  const hasNumber = ({ number }: FiledItem): boolean => number !== null;

  for (const item of [...epics, ...inDependencyOrder(document).sorted]) {
    const title = item.title;
    const number = numberOf(item);
    if (number) {
      results.push({ title, number, status: "unchanged" });
    } else if (dryRun) {
      results.push({ title, number: null, status: "would-file" });
    } else if (results.every(hasNumber)) {
      results.push(await fileOne(root, path, tracker, items.indexOf(item), notes));
    } else {
      results.push({ title, number: null, status: "waiting" });
    }
  }

  const complete = results.every(hasNumber);
  const [epic = null] = results.splice(0, epics.length);
  if (complete && !dryRun && epic?.number) {
    notes.push(...unsentNotes(await tracker.submit([epicListComment(epic.number, results)])));
  }

  if (!complete && !dryRun) {
    notes.push("Run this again once the tracker takes writes. Nothing is filed twice.");
  }

  return { file, complete, epic, issues: results, notes };
}

/**
 * Files the issues of a complete PRD or retro that it does not number yet, and writes their numbers
 * into it.
 */
export function filePrdIssues(
  root: string,
  path: string,
  tracker: TrackerClient,
  dryRun = false,
): Promise<Filing> {
  return withLock(ensureStateDir(root, "locks", "prd"), () => fileAll(root, path, tracker, dryRun));
}
