import {
  forSessionType,
  type SessionConfig,
  type SessionType,
} from "../../config/session-config.ts";
import { type Freshness, readFreshness } from "../../discovery/freshness.ts";
import { currentBranch } from "../../git/refs.ts";
import { type History, readHistory } from "../../learning/history.ts";
import { type ModeChoice, selectMode } from "../../learning/select-mode.ts";
import type { SessionRecord } from "../../learning/session-record.ts";
import {
  type Advice,
  activeLearnings,
  advisedWaveSize,
  surfaceLearnings,
} from "../../learning/surface.ts";
import type { Backlog } from "../../tracker/backlog.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import { unsentNotes } from "../../tracker/unsent-notes.ts";
import type { Ecosystem } from "../ecosystem/read-ecosystem.ts";
import { type GitState, readGitState } from "./git-state.ts";
import { type InheritedSession, readInherited } from "./inherited-state.ts";
import { type MachineResources, readResources } from "./resources.ts";

type LastSession = Pick<
  SessionRecord,
  "session_id" | "completed_at" | "outcome" | "handoff" | "carryover"
>;

export interface Overview {
  git: GitState;
  backlog: Backlog;
  freshness: Freshness;
  resources: MachineResources | null;
  /** Only with `ecosystem-health`. */
  ecosystem?: Ecosystem;
  last_session: LastSession | null;
  /** Left unfinished by session-orchestrator. */
  inherited: InheritedSession[];
  learnings: Advice[];
  /** The project's own instructions for every session. */
  special: string | null;
  notes: string[];
}

export interface Recommendation extends ModeChoice {
  /** The issues to take first. */
  issues: number[];
  /** The wave size that worked well for this type of session, where wider waves did worse. */
  wave_size?: number;
}

const ISSUES_RECOMMENDED = 3;

async function readTracker(
  root: string,
  config: SessionConfig,
  type: SessionType | undefined,
  now: number,
): Promise<{ backlog: Backlog; notes: string[] }> {
  const [tracker, branch] = await Promise.all([openTracker(root, config), currentBranch(root)]);
  const [backlog, synced] = await Promise.all([
    tracker.backlog({
      limit: forSessionType(config["issue-limit"], type),
      staleDays: forSessionType(config["stale-issue-days"], type),
      now,
      branch,
    }),
    tracker.sync({ quick: true }),
  ]);

  return { backlog, notes: [...new Set([...tracker.notes, ...unsentNotes(synced)])] };
}

function lastSession({ sessions }: History): LastSession | null {
  const last = sessions.at(-1);
  if (!last) return null;
  const { session_id, completed_at, outcome, handoff, carryover } = last;
  return { session_id, completed_at, outcome, handoff, carryover };
}

async function readEcosystemIfOn(
  root: string,
  config: SessionConfig,
): Promise<Ecosystem | undefined> {
  if (!config["ecosystem-health"]) return undefined;
  const { readEcosystem } = await import("../ecosystem/read-ecosystem.ts");
  return readEcosystem(root, config);
}

/** The first issues that are ready for work. Those that an inherited session had begun lead. */
function recommendIssues(backlog: Backlog, inherited: readonly InheritedSession[]): number[] {
  const begun = new Set(inherited.filter(({ stale }) => !stale).flatMap(({ issues }) => issues));
  const ready = (backlog.issues ?? []).filter(
    ({ status, labels }) => status !== "blocked" && status !== "review" && !labels.includes("epic"),
  );

  ready.sort((a, b) => Number(begun.has(b.number)) - Number(begun.has(a.number)));
  return ready.slice(0, ISSUES_RECOMMENDED).map(({ number }) => number);
}

/** All that a session starts from, gathered at once. */
export async function readOverview(
  root: string,
  config: SessionConfig,
  type?: SessionType,
): Promise<{ overview: Overview; recommendation: Recommendation }> {
  const now = Date.now();
  const history = readHistory(root);
  const learnings = surfaceLearnings(root, config, now);
  const resources = config["resource-awareness"]
    ? readResources(config["resource-thresholds"])
    : null;

  const [git, { backlog, notes }, freshness, ecosystem] = await Promise.all([
    readGitState(root, {
      recentCommits: forSessionType(config["recent-commits"], type),
      staleBranchDays: forSessionType(config["stale-branch-days"], type),
      now,
    }),
    readTracker(root, config, type, now),
    readFreshness(root, {
      ssotFiles: config["ssot-files"],
      ssotDays: forSessionType(config["ssot-freshness-days"], type),
      pluginDays: forSessionType(config["plugin-freshness-days"], type),
      now,
    }),
    readEcosystemIfOn(root, config),
  ]);

  const issues = backlog.issues ?? [];
  const staleBranches = new Set([
    ...git.stale_branches.map(({ name }) => name),
    ...git.merged_branches,
  ]).size;
  const mode = selectMode({ history: history.sessions, learnings, backlog: issues, staleBranches });
  const inherited = readInherited(root, git.branch);

  return {
    overview: {
      git,
      backlog,
      freshness,
      resources,
      ecosystem,
      last_session: lastSession(history),
      inherited: inherited.sessions,
      learnings,
      special: config.special,
      notes: [...notes, ...inherited.notes],
    },
    recommendation: {
      ...mode,
      issues: recommendIssues(backlog, inherited.sessions),
      wave_size: advisedWaveSize(activeLearnings(root, now), type ?? mode.session_type),
    },
  };
}
