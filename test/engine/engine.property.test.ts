import fc from "fast-check";
import { expect, test } from "vitest";
import { decideMove } from "../../scripts/src/engine/decide.ts";
import { fold } from "../../scripts/src/engine/fold.ts";
import { activeTasks, blockingFailures, tasksIn } from "../../scripts/src/engine/select.ts";
import { ROLES } from "../../scripts/src/plan/types.ts";
import { compileScope } from "../../scripts/src/scope/compile-scope.ts";
import { scopeMatcher } from "../../scripts/src/scope/in-scope.ts";
import { present } from "../../scripts/src/session/steps/present.ts";
import { gateRun, simulate } from "./simulation.ts";

const PATTERNS = [
  "src/a.ts",
  "src/b.ts",
  "src/*.ts",
  "src/ui/**",
  "src/ui/x.css",
  "src",
  "docs/**",
  "**/*.css",
  "test/a.test.ts",
];
const FILES = ["src/a.ts", "src/b.ts", "src/ui/x.css", "docs/y.css", "test/a.test.ts"];
const WAIVERS = ["accept", "allow"];

const plans = fc
  .array(
    fc.record({
      role: fc.constantFrom(...ROLES),
      paths: fc.subarray(PATTERNS, { minLength: 1, maxLength: 2 }),
      needs: fc.array(fc.nat(), { maxLength: 2 }),
    }),
    { minLength: 1, maxLength: 9 },
  )
  .map((drafts) =>
    drafts.map(({ role, paths, needs }, at) => ({
      id: `t${at}`,
      title: "Task",
      role,
      needs: at > 0 ? needs.map((need) => `t${need % at}`) : [],
      ...(role !== "discovery" && { paths, accept: [{ run: "check" }] }),
    })),
  );
const sessions = fc.record({
  tasks: plans,
  config: fc.record({
    waves: fc.integer({ min: 3, max: 7 }),
    "agents-per-wave": fc.integer({ min: 1, max: 4 }),
    review: fc.constantFrom("off", "wave", "panel"),
  }),
  dice: fc.array(fc.nat(99), { minLength: 50, maxLength: 200 }),
});

/**
 * Plays a session to its end with unreliable agents and checks, always taking the recommended
 * answer.
 */
function play({ tasks, config, dice }, onMove = (_move, _state) => {}) {
  let thrown = 0;
  const roll = () => dice[thrown++ % dice.length];
  const pick = (items) => items[roll() % items.length];
  const session = simulate(tasks, config, {
    accepts: () => roll() > 15,
    gate: (variant) => gateRun(variant, roll() > 75 ? [pick(FILES)] : []),
    strays: () => (roll() > 90 ? [pick(["stray.txt", ...FILES])] : []),
    overwritten: () => (roll() > 90 ? [{ path: pick(FILES), tree: "t" }] : []),
    weakenings: () =>
      roll() > 92
        ? [
            {
              kind: "test-skipped",
              file: pick(FILES),
              line: 1,
              message: "skipped",
              key: `${roll()}`,
            },
          ]
        : [],
  });

  const { state } = session;

  function endOneAgent() {
    const { task } = pick(activeTasks(state));
    const luck = roll();
    if (luck > 94) {
      session.record({ type: "agent-ended", launch: task.id });
    } else if (luck > 88) {
      session.report(task.id, "blocked", { paths: [pick(FILES)] });
    } else if (luck > 82) {
      session.record({ type: "tripped", task: task.id, reason: "It went in circles." });
      session.report(task.id, "failed");
    } else {
      const findings =
        luck > 55
          ? [
              {
                severity: "high",
                confidence: 90,
                file: pick(FILES),
                line: 1,
                dimension: null,
                message: "Wrong",
                fix: null,
              },
            ]
          : [];
      session.report(
        task.id,
        "done",
        task.review && { review: { verdicts: [], findings, dropped: 0, alignment: null } },
      );
    }
  }

  let move = session.next();
  for (let steps = 0; move.action !== "done"; steps++) {
    expect(steps).toBeLessThan(40 * tasks.length + 40);
    onMove(move, state);
    if (move.action === "ask") {
      move = session.answer(move.question.recommended);
    } else if (move.action === "close" || roll() === 99) {
      move = session.close();
    } else {
      endOneAgent();
      move = session.next();
    }
  }

  return session;
}

test("tasks with overlapping paths never run together, nor a task before its needs, nor more than the limit", () => {
  fc.assert(
    fc.property(sessions, (given) => {
      play(given, (_, state) => {
        const active = activeTasks(state).map(({ task }) => task);
        const matchers = active.map(({ writes }) => scopeMatcher(compileScope(writes)));
        expect(
          FILES.filter((file) => matchers.filter((matches) => matches(file)).length > 1),
        ).toEqual([]);
        expect(
          active
            .flatMap(({ needs }) => needs)
            .filter((need) => state.tasks.get(need).status !== "passed"),
        ).toEqual([]);
        expect(active.length).toBeLessThanOrEqual(given.config["agents-per-wave"]);
      });
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("the recommended answers end the session, waive nothing, and commit no work past a red gate", () => {
  fc.assert(
    fc.property(sessions, (given) => {
      const { state } = play(given, (move) =>
        expect(WAIVERS).not.toContain(move.question?.recommended),
      );
      expect(tasksIn(state, "passed", "carried")).toHaveLength(state.tasks.size);
      expect(
        state.workWithheld || blockingFailures(state, state.checkpoint.gate).length === 0,
      ).toBe(true);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test("replaying any prefix of a journal gives a valid step, and the whole of it the same state", () => {
  fc.assert(
    fc.property(sessions, (given) => {
      const { journal, state } = play(given);
      expect(fold(structuredClone(journal))).toEqual(state);
      for (let length = 1; length <= journal.length; length++) {
        const replayed = fold(journal.slice(0, length));
        const step = present({ root: "/repo", id: "s" }, replayed, decideMove(replayed).move);
        expect(step.say).not.toMatch(/^$|undefined|NaN/);

        if (step.action === "dispatch") expect(step.tasks.length).toBeGreaterThan(0);
        if (step.action === "ask") {
          expect(step.question.choices.map(({ id }) => id)).toContain(step.question.recommended);
        }

        if (step.action === "wait") expect(step.running.length).toBeGreaterThan(0);
      }
    }),
    { seed: 3, numRuns: 60 },
  );
});
