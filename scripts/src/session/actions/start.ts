import { setTimeout as sleep } from "node:timers/promises";
import { loadConfig } from "../../config/load-config.ts";
import type { SessionType } from "../../config/session-config.ts";
import { summariseGateFailures } from "../../engine/describe-failures.ts";
import { hasEnded } from "../../engine/phase.ts";
import { baselineFailures } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { gitIfAny } from "../../git/git.ts";
import { largeFileNotices, largeUntrackedFiles } from "../../git/large-files.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { checkOutLeftOut } from "../../git/sparse.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { RECORD_FOLDERS } from "../close/records-undo.ts";
import { loadState } from "../journal/entries.ts";
import { recordEvents } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { readViews, type SessionView } from "../journal/view.ts";
import { type Overview, type Recommendation, readOverview } from "../overview/overview.ts";
import { hasSessionCommand } from "../session-command.ts";
import { present } from "../steps/present.ts";
import type { Step } from "../steps/step.ts";
import { describeGate } from "../steps/summary.ts";
import { superviseWorker } from "../worker/start-worker.ts";
import { openSession } from "./open-session.ts";
import { offerToResume } from "./unfinished.ts";

/**
 * Long enough for a quick suite to make it into the overview. A slower one runs on while the user
 * plans.
 */
const BASELINE_WAIT_MS = 3000;

export interface StartRequest {
  type?: SessionType;
  conversation: string | null;
  /** Open a new session even though another is unfinished. */
  beside?: boolean;
}

interface Baseline {
  status: "running" | "pass" | "fail";
  checks?: string;
  failures?: string;
}

export type Started = Step & {
  type: SessionType;
  /** The session was open already, with no plan yet. */
  resume: boolean;
  overview: Overview & { baseline: Baseline };
  recommendation: Recommendation;
  /** A command that makes the bare `/session` work. Offered in a repository's first session. */
  bootstrap?: string;
  warnings: string[];
};

async function awaitBaseline(session: Session): Promise<SessionState> {
  const deadline = Date.now() + BASELINE_WAIT_MS;
  const worker = superviseWorker(session);
  // In a sandbox it would be killed with this command, so it is left to the first that waits.
  if (!loadState(session).baseline && worker.outlivesCall) worker.ensure();
  while (worker.isWorking() && Date.now() < deadline) await sleep(20);
  return loadState(session);
}

function describeBaseline(state: SessionState): Baseline {
  if (!state.baseline) return { status: "running" };
  const checks = describeGate(state, state.baseline);
  const failures = baselineFailures(state);
  return failures.length > 0
    ? { status: "fail", checks, failures: summariseGateFailures(failures) }
    : { status: "pass", checks };
}

/** Checked at the start, or the user would learn of it only after the last gate. */
async function authorWarnings(root: string): Promise<string[]> {
  if (await gitIfAny(root, ["var", "GIT_AUTHOR_IDENT"])) return [];
  return [
    "git has no author, so /close could not commit. Set user.name and user.email with git config.",
  ];
}

/**
 * The open session to deal with before a new one starts: this conversation's, or else the newest.
 */
function unfinishedSession(
  root: string,
  { conversation, beside }: StartRequest,
): SessionView | undefined {
  const views = beside ? [] : readViews(root);
  return views.findLast((view) => view.conversation === conversation) ?? views.at(-1);
}

/** Opens a session and returns the overview, or asks what to do with one that is unfinished. */
export async function start(cwd: string, request: StartRequest): Promise<Started | Step> {
  const root = await requireWorkableRepo(cwd);

  // A crash between a session's end and the removal of its view leaves it looking open. Recording
  // no events removes the view.
  for (const { id } of readViews(root)) {
    if (hasEnded(loadState({ root, id }))) await recordEvents({ root, id });
  }

  const open = unfinishedSession(root, request);
  // This conversation's own session, if it has no plan yet, is reused and shows its overview again.
  if (open && (open.plannedAt !== null || open.conversation !== request.conversation)) {
    return offerToResume({ root, id: open.id });
  }

  const config = loadConfig(root);
  await checkOutLeftOut(root, RECORD_FOLDERS);

  const overviewPromise = readOverview(root, config.values, request.type);
  const sessionPromise = open
    ? Promise.resolve({ root, id: open.id })
    : openSession(root, config, request.type ?? "feature", request.conversation, cwd);
  const [{ overview, recommendation }, session] = await Promise.all([
    overviewPromise,
    sessionPromise,
    sessionPromise.then(awaitBaseline),
  ]);

  const type =
    request.type ?? (open ? loadState(session).pinned.sessionType : recommendation.session_type);
  await recordEvents(session, { type: "type-chosen", sessionType: type });

  const state = loadState(session);
  const offersBootstrap = !overview.last_session && !hasSessionCommand(root);
  return {
    ...present(session, state, { action: "plan" }),
    type,
    resume: open !== undefined,
    overview: { ...overview, baseline: describeBaseline(state) },
    recommendation,
    ...(offersBootstrap && { bootstrap: wavegateCommand("bootstrap", "--session-command") }),
    warnings: [
      ...config.warnings,
      ...state.pinned.policy.warnings,
      ...(await authorWarnings(root)),
      ...largeFileNotices(await largeUntrackedFiles(root)),
    ],
  };
}
