import { gitIfAny } from "../../git/git.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { readHistory } from "../../learning/history.ts";
import { MUCH_CARRYOVER, percent } from "../../learning/rates.ts";
import { sessionStats } from "../../learning/sessions/stats.ts";
import { loadState } from "../../session/journal/entries.ts";
import { readViews } from "../../session/journal/view.ts";
import { daysBetween } from "../../text/days.ts";
import { count } from "../../text/phrases.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  fail,
  pass,
  passUnless,
  skip,
  warn,
} from "../check.ts";

const IDLE_DAYS = 3;
const RECENT_SESSIONS = 10;

function idleSessions({ root }: DoctorContext): CheckVerdict {
  const open = readViews(root).map(({ id }) => ({
    id,
    days: daysBetween(loadState({ root, id }).updatedAt, Date.now()),
  }));
  const idle = open
    .filter(({ days }) => days >= IDLE_DAYS)
    .map(({ id, days }) => `Session ${id} has been idle for ${count(days, "day")}.`);

  return passUnless(
    "warn",
    idle,
    `${count(open.length, "session")} open, none idle for ${IDLE_DAYS} days.`,
  );
}

function recentOutcomes({ root }: DoctorContext): CheckVerdict {
  const recent = readHistory(root).sessions.slice(-RECENT_SESSIONS);
  if (recent.length === 0) return skip("No session has been recorded yet.");

  const { by_outcome, carryover_rate } = sessionStats(recent);
  const abandoned = by_outcome.abandoned ?? 0;
  const carried = carryover_rate ?? 0;
  const evidence = `Of the last ${count(recent.length, "session")}, ${abandoned} abandoned; ${percent(carried)} of the planned work was carried over.`;

  const fallsShort = abandoned > recent.length / 2 || carried >= MUCH_CARRYOVER;
  return fallsShort ? warn(evidence) : pass(evidence);
}

export const sessionDiscipline: DoctorCategory = {
  name: "Session Discipline",
  weight: 15,
  checks: concurrently([
    {
      id: "repository",
      title: "A session can start here",
      fix: "Make a first commit, and finish any merge or rebase.",
      run: async ({ root }) =>
        pass(`${await requireWorkableRepo(root)} has a commit and no merge or rebase waiting.`),
    },
    {
      id: "git-identity",
      title: "git knows who commits",
      fix: "Set user.name and user.email with git config.",
      run: async ({ root }) =>
        (await gitIfAny(root, ["var", "GIT_AUTHOR_IDENT"]))
          ? pass("git var GIT_AUTHOR_IDENT names an author.")
          : fail("git has no author, so /close could not commit."),
    },
    {
      id: "idle-sessions",
      title: "No session was left open",
      fix: "Type /wavegate:session to resume, close or abandon it.",
      run: idleSessions,
    },
    {
      id: "outcomes",
      title: "Sessions finish what they plan",
      fix: "Plan less in one session. /wavegate:plan retro shows where work stalls.",
      run: recentOutcomes,
    },
  ]),
};
