import { expect, test } from "vitest";
import { planSubmittedEvent } from "../../scripts/src/engine/revise.ts";
import { finishedIssues } from "../../scripts/src/engine/select.ts";
import { complexityOf, planWarnings } from "../../scripts/src/session/actions/plan-advice.ts";
import { readOverview } from "../../scripts/src/session/overview/overview.ts";
import { summarise } from "../../scripts/src/session/steps/summary.ts";
import { planOf, simulate } from "../engine/simulation.ts";
import { sampleRepo, task } from "../support/session.ts";

test("an approved task that a revision drops is named, and keeps its issue open", () => {
  const session = simulate([task("a", { issue: 7 }), task("hard", { issue: 7, role: "quality" })]);
  session.next();
  const revised = planOf([task("a", { issue: 7, brief: "Other words" })]);
  session.record(planSubmittedEvent(session.state, revised));
  expect(planWarnings(session.state, revised.tasks)).toEqual([
    "a has started, so it keeps its old brief.",
    "This plan leaves out hard, which you had approved.",
  ]);
  expect(session.finish("a").action).toBe("close");
  expect(summarise(session.state).notes).toEqual([expect.stringContaining("not done: hard")]);
  expect(finishedIssues(session.state)).toEqual([]);
});

test("a task that is added during a review gets a review of its own", () => {
  const session = simulate([task("a")], { review: "wave" });
  session.next();
  session.finish("a");
  session.record(planSubmittedEvent(session.state, planOf([task("a"), task("late")])), {
    type: "approved",
  });
  expect(session.review("review.1").tasks).toEqual(["late"]);
  expect(session.finish("late").tasks).toEqual(["review.2"]);
});

test("a learned wave size reaches the recommendation and the plan's advice", async () => {
  const learning = {
    schema_version: 1,
    id: "one",
    type: "effective-sizing",
    subject: "feature",
    insight: "Waves of two did best.",
    evidence: "Five sessions.",
    confidence: 0.8,
    created_at: new Date().toISOString(),
    wave_size: 2,
  };

  const { root } = sampleRepo(
    {},
    { ".orchestrator/metrics/learnings.jsonl": `${JSON.stringify(learning)}\n` },
  );
  const { state } = simulate([task("a")]);
  const sizeFor = async (type) =>
    (await readOverview(root, state.pinned.config, type)).recommendation.wave_size;

  expect([await sizeFor("feature"), await sizeFor("deep")]).toEqual([2, undefined]);
  expect((await complexityOf(root, state, [])).advised_tasks).toMatchObject({
    "impl-core": 2,
    finalization: 1,
  });
});
