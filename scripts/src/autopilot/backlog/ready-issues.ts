import { loadConfig } from "../../config/load-config.ts";
import type { SessionType } from "../../config/session-config.ts";
import { readHistory } from "../../learning/history.ts";
import { selectMode } from "../../learning/select-mode.ts";
import { surfaceLearnings } from "../../learning/surface.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { statusOf } from "../../tracker/labels.ts";
import { rankIssues } from "../../tracker/rank.ts";
import { trackerAt } from "./tracker-at.ts";

const DEPENDENCY_PHRASE =
  /\b(?:depends[ -]on|dependenc(?:y|ies)|blocked[ -]by|needs|requires|waits (?:for|on))\b[\s*_:]*/;
/** Issue numbers in a sentence or a Markdown list: `#1, #2 and #3`, or `- [ ] #4`. */
const ISSUE_LIST = /((?:(?:[-*+] +(?:\[.\] +)?)?#\d+(?:[\s,;&]|and\b)*)+)/;
const DEPENDENCY = new RegExp(DEPENDENCY_PHRASE.source + ISSUE_LIST.source, "gi");

/** An issue that can be worked on now. */
export interface Story {
  issue: number;
  title: string;
  session_type: SessionType;
  confidence: number;
  rationale: string;
}

export interface WaitingIssue {
  issue: number;
  title: string;
  reason: string;
}

export interface Triage {
  /** Best first. */
  ready: Story[];
  held: WaitingIssue[];
}

interface TriageRules {
  /** Issues whose work is in the tree though the tracker has them open. */
  done: ReadonlySet<number>;
  /** Why an issue is not to be taken, if it is not. */
  reasonToHold(issue: number): string | undefined;
}

/** The issues named after words such as "Depends on" or "Blocked by". */
export function dependenciesOf(body: string): number[] {
  const lists = [...body.matchAll(DEPENDENCY)].map(([, list = ""]) => list).join(" ");
  return [...new Set([...lists.matchAll(/#(\d+)/g)].map(([, number]) => Number(number)))];
}

/**
 * Splits the open issues that are labelled ready into those that can start and those that must
 * wait. Each session takes one issue, so the mode selector is asked about each separately.
 */
export async function triage(root: string, { done, reasonToHold }: TriageRules): Promise<Triage> {
  const config = loadConfig(root).values;
  const tracker = await trackerAt(root);
  const open = await tracker.list({ state: "open" });
  const signals = {
    history: readHistory(root).sessions,
    learnings: surfaceLearnings(root, config, Date.now()),
  };
  const unfinished = new Set(
    open.map(({ number }) => number).filter((number) => !done.has(number)),
  );
  const marked = open.filter(
    ({ number, labels }) => unfinished.has(number) && statusOf(labels) === "ready",
  );
  const result: Triage = { ready: [], held: [] };

  for (const issue of rankIssues(marked)) {
    const named = { issue: issue.number, title: clip(oneLine(issue.title), 100) };
    const blockers = dependenciesOf(issue.body).filter(
      (other) => other !== issue.number && unfinished.has(other),
    );
    const reason =
      blockers.length > 0 ? `It depends on #${blockers.join(", #")}.` : reasonToHold(issue.number);

    if (reason) {
      result.held.push({ ...named, reason });
    } else {
      const { session_type, confidence, rationale } = selectMode({ ...signals, backlog: [issue] });
      result.ready.push({ ...named, session_type, confidence, rationale });
    }
  }

  return result;
}
