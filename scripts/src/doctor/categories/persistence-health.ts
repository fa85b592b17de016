import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { POLICY_FILE } from "../../gate/policy/policy-file.ts";
import { gitIfAny } from "../../git/git.ts";
import { readHistory } from "../../learning/history.ts";
import { readLearnings } from "../../learning/learning-store.ts";
import { commitsHistory } from "../../session/close/history-in-git.ts";
import { loadState } from "../../session/journal/entries.ts";
import { journalFile, openDir, viewFile } from "../../session/journal/session-files.ts";
import { VIEW_VERSION } from "../../session/journal/view.ts";
import { listIfPresent, writeAtomic } from "../../store/files.ts";
import { readJsonLines, readRecord } from "../../store/json-lines.ts";
import { ensureStateDir, ISSUES_DIR, METRICS_DIR, STATE_DIR } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { count, listSome } from "../../text/phrases.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  pass,
  passUnless,
  skip,
} from "../check.ts";

const unreadableLines = (file: string, amount: number): string =>
  `${file} has ${count(amount, "unreadable line")}.`;

async function stateIsWritable({ root }: DoctorContext): Promise<CheckVerdict> {
  const folder = ensureStateDir(root, "locks", "harness-audit");
  const file = join(folder, "trial.txt");
  await withLock(folder, () => {
    writeAtomic(file, "");
    rmSync(file);
  });
  return pass(`A lock was taken and a file written in ${STATE_DIR}.`);
}

function journalsLoad({ root }: DoctorContext): CheckVerdict {
  const views = listIfPresent(openDir(root)).filter((name) => name.endsWith(".jsonl"));
  const sessions = views.map((name) => ({ root, id: basename(name, ".jsonl") }));
  if (sessions.length === 0) return skip("No session is open.");

  const problems: string[] = [];
  for (const session of sessions) {
    // Throws if the journal cannot be replayed, which fails the check.
    loadState(session);

    const { skipped } = readJsonLines(journalFile(session));
    if (skipped > 0) problems.push(unreadableLines(journalFile(session), skipped));
    if (!readRecord(viewFile(session), VIEW_VERSION)) {
      problems.push(`${viewFile(session)} is damaged, so hooks miss that session.`);
    }
  }

  return passUnless(
    "warn",
    problems,
    `Replayed the journal of ${listSome(sessions.map(({ id }) => id))}.`,
  );
}

function recordsLoad({ root }: DoctorContext): CheckVerdict {
  const { sessions, skipped } = readHistory(root);
  const { learnings, unreadable } = readLearnings(root, Date.now());

  const problems: string[] = [];
  if (skipped > 0) problems.push(unreadableLines(`${METRICS_DIR}/sessions.jsonl`, skipped));
  if (unreadable.length > 0)
    problems.push(unreadableLines(`${METRICS_DIR}/learnings.jsonl`, unreadable.length));

  return passUnless(
    "warn",
    problems,
    `Read ${count(sessions.length, "session")} and ${count(learnings.length, "learning")}.`,
  );
}

async function gitKeepsTheRightFiles({ root, config }: DoctorContext): Promise<CheckVerdict> {
  const tracked = await gitIfAny(root, ["ls-files", "--", STATE_DIR]);
  if (tracked === undefined) return skip("This is no git repository.");

  // One sample path for each kind of record that belongs in git.
  const records = [POLICY_FILE];
  if (config.values.persistence && (await commitsHistory(root, config.values))) {
    records.push(`${METRICS_DIR}/sessions.jsonl`);
  }
  if (existsSync(join(root, ISSUES_DIR))) records.push(`${ISSUES_DIR}/1.md`);
  const ignored = await gitIfAny(root, ["check-ignore", "--", ...records]);

  const problems: string[] = [];
  if (tracked !== "") problems.push(`git tracks ${listSome(tracked.split("\n"), 3)}.`);
  if (ignored) {
    const paths = ignored.replaceAll("\n", " and ");
    problems.push(`git ignores ${paths}, so other clones lack those records.`);
  }

  return passUnless("warn", problems, `git tracks nothing in ${STATE_DIR}, and ignores no record.`);
}

async function trackerIsCurrent({ root, config }: DoctorContext): Promise<CheckVerdict> {
  const tracker = await openTracker(root, config.values);
  // Listing the local issues adds any that cannot be read to the tracker's notes.
  if (tracker.inRepo) await tracker.list({ state: "all" });
  const problems = [...tracker.waiting().map(({ message }) => message), ...tracker.notes];
  return passUnless("warn", problems, `No write waits for the ${tracker.kind} tracker.`);
}

export const persistenceHealth: DoctorCategory = {
  name: "Persistence Health",
  weight: 15,
  checks: concurrently([
    {
      id: "state-writable",
      title: "State can be saved",
      fix: `Make ${STATE_DIR} a folder that you may write to.`,
      run: stateIsWritable,
    },
    {
      id: "journals",
      title: "Open sessions can be resumed",
      fix: "Run wavegate next --session <id>: it passes over torn lines and rebuilds what hooks read.",
      run: journalsLoad,
    },
    {
      id: "records",
      title: "History and learnings load",
      fix: "Fix or delete those lines.",
      run: recordsLoad,
    },
    {
      id: "git-records",
      title: "Records are committed, and state is not",
      fix: `Take the records out of .gitignore. Untrack state with: git rm -r --cached ${STATE_DIR}`,
      run: gitKeepsTheRightFiles,
    },
    {
      id: "tracker",
      title: "The tracker has every write",
      fix: "Fix what the evidence names, then run: wavegate issues sync",
      run: trackerIsCurrent,
    },
  ]),
};
