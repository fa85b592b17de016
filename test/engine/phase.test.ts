import { expect, test } from "vitest";
import { closeOf, deliveryOf, isPaused, nextPhase } from "../../scripts/src/engine/phase.ts";

const EVENTS = {
  pause: { type: "paused" },
  resume: { type: "resumed", conversation: null },
  close: { type: "close-requested", request: { message: null, push: true, pullRequest: null } },
  fail: { type: "chore-failed", error: {} },
  red: { type: "asked", question: { topic: { kind: "red" } } },
  ask: { type: "asked", question: { topic: { kind: "strays" } } },
  move: { type: "tree-moved" },
  begin: { type: "commit-started", parent: "abc" },
  undo: { type: "commit-undone" },
  commit: { type: "committed", commit: { id: "def", files: [], uncommitted: [] } },
  push: { type: "pushed", result: { status: "pushed" }, mirror: null },
  end: { type: "ended", outcome: "closed" },
};

function after(names) {
  let phase = { kind: "working" };
  for (const name of names.split(" ")) phase = nextPhase(phase, EVENTS[name], name);
  return { phase };
}

test.each([
  ["pause", "paused"],
  ["pause resume", "working"],
  ["pause close", "verifying"],
  ["close ask", "verifying"],
  ["close red", "working"],
  ["close fail", "working"],
  ["close pause", "paused"],
  ["close begin", "committing"],
  ["close begin fail", "committing"],
  ["close begin pause", "committing"],
  ["close begin move", "verifying"],
  ["close begin undo fail", "working"],
  ["close begin pause undo fail", "paused"],
  ["close begin pause resume undo fail", "working"],
  ["close begin commit fail pause", "delivering"],
  ["end resume close", "ended"],
])("after %s, a session is %s", (names, kind) => {
  expect(after(names).phase.kind).toBe(kind);
});

test("a pause that comes too late is still shown", () => {
  expect(isPaused(after("close begin pause"))).toBe(true);
  expect(isPaused(after("close begin"))).toBe(false);
});

test("an ended session keeps what its close did", () => {
  const state = after("close move begin commit push end");

  expect(closeOf(state)).toMatchObject({ at: "close", reruns: 1 });
  expect(deliveryOf(state)).toMatchObject({ commit: { id: "def" }, push: { status: "pushed" } });
});
