import { SESSION_TYPES, type SessionType } from "../config/session-config.ts";
import { listSome } from "../text/phrases.ts";
import { priorityOf, statusOf } from "../tracker/labels.ts";
import { carryoverRate, MUCH_CARRYOVER, percent } from "./rates.ts";
import type { SessionRecord } from "./session-record.ts";
import { type Advice, isAboutType } from "./surface.ts";

type SuggestedMode = SessionType | "plan-retro";

interface IssueSignal {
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
  /**
   * The type to use if a session is started regardless. It differs from `mode` for `plan-retro`,
   * which is no session type.
   */
  session_type: SessionType;
  alternatives: Candidate[];
}

const PRIORITIES = ["critical", "high", "medium", "low"];
/**
 * Only this many issues from the top of the backlog count, since those are what a session takes up.
 */
const TOP_ISSUES = 5;
const LOW_COMPLETION = 0.5;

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
  const top = (urgent.length > 0 ? urgent : sorted).slice(0, TOP_ISSUES);

  // Issues that nobody has marked ready get a low confidence: too low to run unattended.
  const base = ready.length > 0 ? 0.8 : 0.5;
  const state = ready.length > 0 ? "ready" : "open, not marked ready";

  const candidates: Candidate[] = [];
  for (const mode of ["feature", "deep", "housekeeping"] as const) {
    const numbers = top
      .filter((issue) => typeFor(issue) === mode)
      .map(({ number }) => `#${number}`);
    if (numbers.length === 0) continue;

    const verb = numbers.length === 1 ? "is" : "are";
    const rationale = `${listSome(numbers)} at the top of the backlog (${state}) ${verb} ${mode} work.`;
    candidates.push({ mode, rationale, confidence: base + (0.1 * numbers.length) / top.length });
  }

  return candidates;
}

/**
 * A retro or a deep session, if the last session went badly. Its confidence is 0.7, or just above
 * `bestOther` if that is higher, so that it always ranks first.
 */
function fromLastSession(history: readonly SessionRecord[], bestOther: number): Candidate[] {
  const last = history
    .filter(
      ({ outcome, effectiveness }) =>
        outcome === "closed" && effectiveness.completion_rate !== null,
    )
    .at(-1);
  if (!last) return [];

  const finished = last.effectiveness.completion_rate ?? 1;
  const carried = carryoverRate(last);
  const confidence = Math.max(0.7, bestOther + 0.02);
  if (finished < LOW_COMPLETION) {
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

/**
 * Lowers the confidence in a session type that keeps overrunning, and raises it a little for one
 * with a known good size.
 */
function weighLearnings(candidate: Candidate, learnings: readonly Advice[]): Candidate {
  const learningOf = (type: string): Advice | undefined =>
    learnings.find((learning) => learning.type === type && isAboutType(learning, candidate.mode));
  const overruns = learningOf("scope-guidance");
  const sizing = learningOf("effective-sizing");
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
  const bestWork = Math.max(...work.map((one) => one.confidence));

  // The best candidate of each mode, the most confident first.
  const [best = FALLBACK, ...alternatives] = [...fromLastSession(history, bestWork), ...work]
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
