import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decideMove } from "../../scripts/src/engine/decide.ts";
import { fold } from "../../scripts/src/engine/fold.ts";
import { readHistory } from "../../scripts/src/learning/history.ts";
import { readLearnings } from "../../scripts/src/learning/learning-store.ts";
import { loadState, readEntries } from "../../scripts/src/session/journal/entries.ts";
import { recordEvents } from "../../scripts/src/session/journal/journal.ts";
import { readViews } from "../../scripts/src/session/journal/view.ts";
import { narrate } from "../../scripts/src/session/steps/narrate.ts";
import { present } from "../../scripts/src/session/steps/present.ts";
import { readIssueFile } from "../../scripts/src/tracker/local/read-issue-file.ts";
import { Outbox } from "../../scripts/src/tracker/outbox/outbox.ts";
import { scratchDir } from "../support/scratch.ts";

// Wavegate 0.1.0 wrote these fixtures, and users have such files. If a test here fails, fix the
// reader, never the fixture.

const id = "20261221-073042-474d";
const JOURNAL = `state/sessions/${id}/journal.jsonl`;

function projectWith(path: string, fixture: string) {
  const text = readFileSync(new URL(`fixtures/v1/${fixture}`, import.meta.url), "utf8");
  return scratchDir({ [`.orchestrator/${path}`]: text });
}

function stepOf(session) {
  const state = loadState(session);
  return present(session, state, decideMove(state).move);
}

test("a journal from mid-session still has its tasks and its question, and takes new events", async () => {
  const session = { root: projectWith(JOURNAL, "journal-open.jsonl"), id };
  const statuses = [...loadState(session).tasks].map(([task, { status, failures }]) => [
    task,
    status,
    failures,
  ]);
  expect(statuses).toEqual([
    ["csv", "passed", 0],
    ["totals", "passed", 1],
    ["rates", "blocked", 0],
    ["report", "pending", 0],
  ]);
  expect(stepOf(session)).toMatchObject({
    action: "ask",
    question: { id: "q1", recommended: "carry" },
  });

  await recordEvents(session, { type: "resumed", conversation: "later" });
  expect(readViews(session.root)).toMatchObject([{ id, conversation: "later" }]);
});

test("a closed journal still gives its summary and its story", () => {
  const session = { root: projectWith(JOURNAL, "journal-closed.jsonl"), id };
  expect(stepOf(session)).toMatchObject({
    action: "done",
    summary: {
      passed: [{ id: "csv" }, { id: "totals" }, { id: "report" }],
      carried: [
        {
          id: "rates",
          issue: 1,
          restore: expect.stringContaining(`refs/wavegate/parked/${id}/rates`),
        },
      ],
      gate: "typecheck skip, test pass, lint pass",
      commit: expect.stringMatching(/^[0-9a-f]{40}$/),
    },
  });
  expect(narrate(readEntries(session)).map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      expect.stringContaining("refused a write to src/ledger.js"),
      "The session is closed",
    ]),
  );
});

test("a session that is taken up after any of its events goes on, and is done only after the last", () => {
  const entries = readEntries({ root: projectWith(JOURNAL, "journal-closed.jsonl"), id });
  const actions = entries.map((_, at) => decideMove(fold(entries.slice(0, at + 1))).move.action);
  expect(actions.indexOf("done")).toBe(70);
});

test("the history still opens", () => {
  expect(readHistory(projectWith("metrics/sessions.jsonl", "sessions.jsonl"))).toMatchObject({
    skipped: 0,
    sessions: [
      {
        session_id: id,
        outcome: "closed",
        goal: "Export expenses as CSV, with monthly totals",
        effectiveness: { completed: 3, carryover: 1, completion_rate: 0.75 },
        carryover: [{ task: "rates", issue: 1 }],
        tasks: expect.arrayContaining([
          expect.objectContaining({ id: "csv", refused_paths: ["src/ledger.js"] }),
        ]),
      },
    ],
  });
});

test("learnings still open", () => {
  const root = projectWith("metrics/learnings.jsonl", "learnings.jsonl");
  expect(readLearnings(root, Date.parse("2026-12-22"))).toMatchObject({
    unreadable: [],
    learnings: [
      { type: "fragile-file", paths: ["src/totals.js"], confidence: 0.5, source_session: id },
    ],
  });
});

test("a local issue still opens, with its comment and the marker that prevents a duplicate", () => {
  expect(
    readIssueFile(projectWith("issues/1.md", "issue.md"), ".orchestrator/issues/1.md", 1),
  ).toMatchObject({
    issue: {
      title: "[Carryover] Convert foreign currencies",
      state: "open",
      labels: ["priority:medium", "status:ready", "carryover"],
      body: expect.stringMatching(/^## What was completed.*<!-- wavegate: 71d87b14df2da20e -->/s),
    },
    comments: [{ body: expect.stringContaining("The rates will come from a file.") }],
  });
});

test("a queued tracker write still waits, and is still found by its key", () => {
  const root = projectWith("state/outbox/waiting/415785b907e36b19.txt", "outbox-entry.txt");
  const outbox = new Outbox(root, "gitlab.example.com/acme/shop", expect.unreachable);
  const [entry] = outbox.unsent();
  expect(entry).toMatchObject({
    target: outbox.target,
    write: { kind: "create", title: "Export orders as CSV", labels: ["priority:high"] },
  });
  expect(outbox.outcomeOf(entry.write)).toMatchObject({ key: "export-orders", status: "queued" });
});
