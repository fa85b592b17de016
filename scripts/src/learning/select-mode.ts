import { SESSION_TYPES, type SessionType } from "../config/session-config.ts";
import { listSome } from "../text/phrases.ts";
import { priorityOf, statusOf } from "../tracker/labels.ts";
import { carryoverRate, MUCH_CARRYOVER, percent } from "./rates.ts";
import type { SessionRecord } from "./session-record.ts";
import { type Advice, isAboutType } from "./surface.ts";

export type SuggestedMode = SessionType | "plan-retro";

export interface IssueSignal {
  number: number;
  title: string;
  labels: string[];
}

export interface ModeSignals {
  /** Oldest first. */
  history: readonly SessionRecord[];
  learnings: readonly Advice[];
  /** The open issues. */
  backlog: readonly IssueSignal[];
  /** Stale and merged branches that could be tidied away. */
  staleBranches?: number;
}

interface Candidate {
  mode: SuggestedMode;
  rationale: string;
  confidence: number;
}

export interface ModeChoice extends Candidate {
  /** The type to start where a session is wanted anyway: `plan-retro` is not one. */
  session_type: SessionType;
  alternatives: Candidate[];
}

const PRIORITIES = ["critical", "high", "medium", "low"];
/** A session takes from the top of the backlog, so only the top has a say. */
const VOTERS = 5;
const LITTLE_FINISHED = 0.5;

const rank = ({ labels }: IssueSignal): number =>
  PRIORITIES.indexOf(priorityOf(labels) ?? "medium");

function typeFor({ labels, title }: IssueSignal): SessionType {
  const isOfKind = (kinds: RegExp): boolean =>
    labels.some((label) => kinds.test(label.replace(/^type:+\s*/i, "")));
  if (isOfKind(/^(epic|refactor)$/i) || priorityOf(labels) === "critical") return "deep";
  const isChore =
    isOfKind(/^(chore|documentation|dependencies)$/i) || /^(chore|docs)(\(.*\))?:/i.test(title);
  return isChore ? "housekeeping" : "feature";
}

function fromBacklog(backlog: readonly IssueSignal[]): Candidate[] {
  const open = backlog.filter(({ labels }) => (statusOf(labels) ?? "ready") === "ready");
  const ready = open.filter(({ labels }) => statusOf(labels) === "ready");
  const sorted = (ready.length > 0 ? ready : open).sort((a, b) => rank(a) - rank(b));
  const urgent = sorted.filter((issue) => rank(issue) <= PRIORITIES.indexOf("high"));
  const voters = (urgent.length > 0 ? urgent : sorted).slice(0, VOTERS);

  // Issues that nobody has marked ready are never enough to run unattended.
  const [base, state] = ready.length > 0 ? [0.8, "ready"] : [0.5, "open, not marked ready"];
  return (["feature", "deep", "housekeeping"] as const).flatMap((mode) => {
    const numbers = voters
      .filter((issue) => typeFor(issue) === mode)
      .map(({ number }) => `#${number}`);
    if (numbers.length === 0) return [];
    const rationale = `${listSome(numbers)} at the top of the backlog (${state}) ${numbers.length === 1 ? "is" : "are"} ${mode} work.`;
    return { mode, rationale, confidence: base + (0.1 * numbers.length) / voters.length };
  });
}

/** The last session's result outranks the backlog, but is only as sure as there is work to do. */
function fromLastSession(history: readonly SessionRecord[], toBeat: number): Candidate[] {
  const last = history
    .filter(
      ({ outcome, effectiveness }) =>
        outcome === "closed" && effectiveness.completion_rate !== null,
    )
    .at(-1);
  if (!last) return [];

  const finished = last.effectiveness.completion_rate ?? 1;
  const carried = carryoverRate(last);
  const confidence = Math.max(0.7, toBeat + 0.02);
  if (finished < LITTLE_FINISHED) {
    const rationale = `The last session finished ${percent(finished)} of its plan. Find out why before planning more.`;
    return [{ mode: "plan-retro", rationale, confidence }];
  }

  const rationale = `The last session carried over ${percent(carried)} of its plan.`;
  return carried >= MUCH_CARRYOVER ? [{ mode: "deep", rationale, confidence }] : [];
}

function fromBranches(staleBranches: number): Candidate[] {
  const rationale = `Stale or merged branches to tidy away: ${staleBranches}.`;
  return staleBranches > 0
    ? [{ mode: "housekeeping", rationale, confidence: staleBranches >= 3 ? 0.65 : 0.45 }]
    : [];
}

/** A type of session that keeps overrunning is less sure; one with a known good size, a little more. */
function weighLearnings(candidate: Candidate, learnings: readonly Advice[]): Candidate {
  const about = (type: string): Advice | undefined =>
    learnings.find((learning) => learning.type === type && isAboutType(learning, candidate.mode));
  const overruns = about("scope-guidance");
  const sizing = about("effective-sizing");
  const change = overruns ? -0.1 * overruns.confidence : 0.04 * (sizing?.confidence ?? 0);
  const rationale = [candidate.rationale, (overruns ?? sizing)?.insight].filter(Boolean).join(" ");
  return { ...candidate, rationale, confidence: candidate.confidence + change };
}

const FALLBACK: Candidate = {
  mode: "feature",
  rationale: "No issue is waiting. Say what to build.",
  confidence: 0.4,
};

/** The kind of session to hold next, with how sure that is and why. */
export function selectMode({
  history,
  learnings,
  backlog,
  staleBranches = 0,
}: ModeSignals): ModeChoice {
  const wanted = fromBacklog(backlog);
  const work = [...(wanted.length > 0 ? wanted : [FALLBACK]), ...fromBranches(staleBranches)].map(
    (candidate) => weighLearnings(candidate, learnings),
  );
  const [best = FALLBACK, ...alternatives] = [
    ...fromLastSession(history, Math.max(...work.map((one) => one.confidence))),
    ...work,
  ]
    .sort((a, b) => b.confidence - a.confidence)
    .filter(({ mode }, at, all) => all.findIndex((other) => other.mode === mode) === at)
    .map((candidate) => ({
      ...candidate,
      confidence: Math.round(candidate.confidence * 100) / 100,
    }));

  const startable = [best, ...alternatives].flatMap(({ mode }) =>
    SESSION_TYPES.filter((type) => type === mode),
  );
  return { ...best, session_type: startable[0] ?? "feature", alternatives };
}
