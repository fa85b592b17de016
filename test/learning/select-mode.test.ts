import { expect, test } from "vitest";
import { selectMode } from "../../scripts/src/learning/select-mode.ts";
import { finished, learning, session } from "./builders.ts";

const issues = (...labels) =>
  labels.map((text, at) => ({ number: at + 1, title: "Work", labels: text.split(",") }));
const select = (signals) => selectMode({ history: [], learnings: [], backlog: [], ...signals });
const ready = issues("status:ready,feature", "status:ready,bug");

test.each([
  ["a ready backlog", { backlog: ready }, "feature", true],
  [
    "ready chores",
    { backlog: issues("status::ready,type:chore", "status:ready,documentation") },
    "housekeeping",
    true,
  ],
  [
    "a critical issue above the rest",
    { backlog: issues("status:ready", "status:ready", "status:ready,priority::critical") },
    "deep",
    true,
  ],
  [
    "a good last session",
    { backlog: ready, history: [session(1, finished(0)), session(2, finished(4))] },
    "feature",
    true,
  ],
  ["much carryover", { backlog: ready, history: [session(1, finished(2))] }, "deep", true],
  [
    "an abandoned session",
    { backlog: ready, history: [session(1, { outcome: "abandoned", ...finished(0) })] },
    "feature",
    true,
  ],
  ["little finished", { history: [session(1, finished(1))] }, "plan-retro", false],
  ["issues that are not marked ready", { backlog: issues("bug") }, "feature", false],
  ["blocked issues only", { backlog: issues("status:ready,status:blocked") }, "feature", false],
  ["stale branches and no issue", { staleBranches: 4 }, "housekeeping", false],
])("%s", (_, signals, mode, runsUnattended) => {
  const choice = select(signals);
  expect([choice.mode, choice.confidence >= 0.85]).toEqual([mode, runsUnattended]);
});

test("a retro comes with its reason and with a type that can be started instead", () => {
  expect(select({ backlog: ready, history: [session(1, finished(1))] })).toMatchObject({
    mode: "plan-retro",
    rationale: expect.stringContaining("25%"),
    session_type: "feature",
    alternatives: [{ mode: "feature", rationale: expect.stringContaining("#1, #2") }],
  });
});

test("a learning that this type of session overruns lowers the confidence and is quoted", () => {
  const learnings = [
    learning("feature-session-scope", {
      type: "scope-guidance",
      confidence: 0.8,
      insight: "Plan less.",
    }),
  ];
  expect(select({ backlog: ready, learnings })).toMatchObject({
    confidence: 0.82,
    rationale: expect.stringContaining("Plan less."),
  });
});
