import { describe, expect, test } from "vitest";
import { deliveryOf } from "../../scripts/src/engine/phase.ts";
import { agentFor, finishedIssues } from "../../scripts/src/engine/select.ts";
import { present } from "../../scripts/src/session/steps/present.ts";
import { summarise } from "../../scripts/src/session/steps/summary.ts";
import { task } from "../support/session.ts";
import { gateRun, simulate } from "./simulation.ts";

const finding = (message: string, more = {}) => ({
  severity: "high",
  confidence: 90,
  file: "src/a.txt",
  line: 1,
  dimension: null,
  message,
  fix: null,
  ...more,
});
const choicesOf = (move) => move.question.choices.map(({ id }) => id);
const agentsOf = ({ state }, move) =>
  move.tasks.map((id) => agentFor(state, state.tasks.get(id).task));

describe("scheduling", () => {
  test("a task that was set aside is named with the next dispatch, and not with later ones", () => {
    const session = simulate([task("a"), task("b"), task("c")], {
      "agents-per-wave": { default: 1 },
    });
    const sayOf = (move) => present({ root: "/repo", id: "s" }, session.state, move).say;
    session.next();
    session.record({ type: "task-given-up", task: "a", reason: "It failed." });
    expect(sayOf(session.next())).toMatch(/^Unfinished and set aside: a\. .*starting b/);
    expect(sayOf(session.finish("b"))).toMatch(/^Wave 1 .*starting c/);
  });

  test("a free slot is refilled without waiting for the slowest agent", () => {
    const session = simulate([task("a"), task("b"), task("c")], {
      "agents-per-wave": { default: 6, feature: 2 },
    });
    expect(session.next().tasks).toEqual(["a", "b"]);
    expect(session.finish("b").tasks).toEqual(["c"]);
  });

  test("an acceptance that fails beside a writer counts only if it fails alone too", () => {
    let othersWrite = true;
    const session = simulate([task("a"), task("b")], {}, { accepts: () => !othersWrite });
    session.next();
    expect(session.finish("a")).toMatchObject({ action: "wait", running: ["b"] });
    othersWrite = false;
    expect(session.finish("b").action).toBe("close");
    expect(session.state.tasks.get("a").failures).toBe(0);
  });

  test("the wave after a bad one is half as wide, and never wider than the machine's room", () => {
    const later = ["p", "q", "r", "s", "t"].map((id) => task(id, { role: "impl-polish" }));
    const bad = simulate([task("a"), ...later]);
    bad.next();
    bad.report("a", "failed");
    bad.next();
    expect(bad.finish("a").tasks).toHaveLength(3);

    const pressed = simulate(later);
    pressed.record({ type: "room-measured", agents: 2 });
    expect(pressed.next().tasks).toHaveLength(2);
  });

  test("a tripped task is parked, tried once more, and then carried over", () => {
    const session = simulate([task("a")]);

    const trip = () => {
      session.record({ type: "tripped", task: "a", reason: "It undid its own edit." });
      session.report("a", "partial");
      return session.next();
    };

    session.next();
    expect(trip().tasks).toEqual(["a"]);
    expect(session.state.tasks.get("a")).toMatchObject({
      parked: { ref: "ref/a" },
      failure: expect.stringContaining("undid its own edit"),
    });
    expect(trip().action).toBe("close");
    expect(summarise(session.state).carried).toMatchObject([{ id: "a" }]);
  });

  test("when failures stop falling from wave to wave, the user is asked", () => {
    const gate = (variant) => gateRun(variant, variant === "baseline" ? [] : ["src/a.txt"]);
    const session = simulate(
      [task("a"), task("b", { role: "impl-polish" }), task("c", { role: "quality" })],
      {},
      { gate },
    );

    session.next();
    expect(session.finish("a").tasks).toEqual(["fix.1", "b"]);
    expect(session.finish("fix.1", "b").question.text).toContain("not falling");
  });
});

describe("review", () => {
  function reviewed(config = {}, tasks = [task("a")], type = "feature") {
    const session = simulate(tasks, { review: "wave", ...config }, {}, type);
    return { session, first: session.finish(...session.next().tasks) };
  }

  test("grave findings become a fix task and a second round, with the lesser ones in its files", () => {
    const { session, first } = reviewed();
    expect(agentsOf(session, first)).toEqual(["wavegate:session-reviewer"]);
    expect(
      session.review("review.1", {
        findings: [
          finding("Loses the last row"),
          finding("Odd name", { severity: "low", line: 9 }),
        ],
      }).tasks,
    ).toEqual(["fix.1"]);
    expect(session.state.tasks.get("fix.1").task.brief).toMatch(
      /Loses the last row.*Also found in your files.*Odd name/s,
    );
    expect(session.finish("fix.1").tasks).toEqual(["review.2"]);
    const findings = [finding("Odd name", { severity: "low", line: 8 })];
    expect(session.review("review.2", { findings }).action).toBe("close");
    expect(summarise(session.state).findings).toEqual(["src/a.txt:8 (low) Odd name"]);
  });

  test("the same finding twice goes to the user, and there is no third round", () => {
    const secondRound = (message: string) => {
      const { session } = reviewed();
      session.review("review.1", { findings: [finding("The export loses the last row")] });
      session.finish("fix.1");
      return {
        session,
        move: session.review("review.2", { findings: [finding(message, { line: 30 })] }),
      };
    };

    const repeated = secondRound("The export still loses the last row");
    expect(choicesOf(repeated.move)).toEqual(["carry", "repair", "allow"]);
    expect(repeated.session.answer("allow").action).toBe("close");

    const fresh = secondRound("Quotes are not escaped");
    expect(fresh.move.tasks).toEqual(["fix.2"]);
    expect(fresh.session.finish("fix.2").action).toBe("close");
    expect(summarise(fresh.session.state).findings).toEqual([
      expect.stringContaining("no review has seen it fixed"),
    ]);
  });

  test("an unmet criterion is fixed, and one that is met is reported as judged", () => {
    const { session } = reviewed({}, [task("a", { accept: [{ says: "Commas are quoted" }] })]);

    const verdict = (met: boolean) => ({
      verdicts: [
        { ...session.state.tasks.get("review.1").task.review.statements[0], met, evidence: "seen" },
      ],
    });

    expect(summarise(session.state).passed).toMatchObject([{ unproved: ["Commas are quoted"] }]);
    expect(session.review("review.1", verdict(false)).tasks).toEqual(["fix.1"]);

    session.finish("fix.1");
    session.review("review.2", verdict(true));
    expect(summarise(session.state).passed).toMatchObject([{ judged: ["Commas are quoted"] }]);
  });

  test("a missing review is not a pass", () => {
    const { session } = reviewed();
    session.record({ type: "agent-ended", launch: "review.1" });
    expect(session.next().tasks).toEqual(["review.1"]);
    session.report("review.1", "failed");
    expect(choicesOf(session.next())).toEqual(["carry", "review", "allow"]);
    expect(session.answer("review").tasks).toEqual(["review.2"]);
  });

  test("a close does not slip past findings that are not fixed", () => {
    const { session } = reviewed();
    session.report("review.1", "done", {
      review: { verdicts: [], findings: [finding("Loses data")], dropped: 0 },
    });
    expect(session.close().question.text).toContain("Loses data");
    expect(deliveryOf(session.state)).toBeNull();
  });

  test("a panel is chosen by what the diff touches, and if all approve one more argues the opposite", () => {
    const { session, first } = reviewed({ review: "panel" }, [
      task("login", { paths: ["src/auth/login.ts"] }),
    ]);
    expect(agentsOf(session, first)).toEqual([
      "wavegate:session-reviewer",
      "wavegate:security-reviewer",
      "wavegate:qa-strategist",
    ]);
    expect(first.tasks.map((id) => session.review(id)).at(-1).tasks).toEqual(["review.4"]);
    expect(session.state.tasks.get("review.4").task.review.stance).toBe("contrary");
    expect(session.review("review.4").action).toBe("close");
  });

  test("the coordinator's own work is reviewed by an agent", () => {
    const { session, first } = reviewed({}, [task("a")], "housekeeping");
    expect(agentsOf(session, first)).toEqual(["wavegate:session-reviewer"]);
  });

  test.each([
    ["aligned", "close"],
    ["unavailable", "close"],
    ["drift", "dispatch"],
    ["mismatch", "ask"],
  ])("a design review that says %s leads to %s", (alignment, action) => {
    const { session } = reviewed({ review: "off", pencil: "app.pen" }, [
      task("a", { paths: ["src/Page.tsx"] }),
    ]);
    const findings =
      alignment === "drift" ? [finding("Padding is 8, not 12", { severity: "low" })] : [];
    expect(session.review("review.1", { alignment, findings }).action).toBe(action);
    expect(summarise(session.state).notes.some((note) => note.includes("Pencil"))).toBe(
      alignment === "unavailable",
    );
  });
});

describe("green must be earned", () => {
  const skipped = {
    kind: "test-skipped",
    file: "src/a.txt",
    line: 3,
    message: "A test is skipped.",
    key: "k",
  };

  test("a weakened check goes back once, then to the user, whose answer is remembered", () => {
    const session = simulate([task("a")], {}, { weakenings: () => [skipped] });
    session.next();
    expect(session.finish("a").tasks).toEqual(["fix.1"]);
    expect(session.finish("fix.1").question.recommended).toBe("carry");
    expect(session.answer("allow").action).toBe("close");
    expect(session.close().action).toBe("done");
  });

  test("a task's declaration covers only that kind, in its own paths", () => {
    const after = (tasks) => {
      const session = simulate(tasks, {}, { weakenings: () => [skipped] });
      return session.finish(...session.next().tasks).action;
    };
    expect(after([task("a", { declares: ["test-skipped"] })])).toBe("close");
    expect(after([task("a", { declares: ["test-deleted"] })])).toBe("dispatch");
    expect(after([task("a"), task("b", { declares: ["test-skipped"] })])).toBe("dispatch");
  });

  test("a test count that fell stops a close", () => {
    const session = simulate(
      [task("a")],
      {},
      { gate: (variant) => gateRun(variant, [], variant === "baseline" ? 10 : 7) },
    );
    session.next();
    session.report("a");

    expect(session.close().question.text).toContain("ran 10 tests");
  });
});

describe("blame", () => {
  test("what a reviewer writes is found before the wave ends", () => {
    let strays = [];
    const session = simulate([task("a")], { review: "wave" }, { strays: () => strays });
    session.next();
    session.finish("a");
    strays = ["scratch.txt"];
    expect(session.review("review.1").question.topic).toMatchObject({
      kind: "strays",
      paths: ["scratch.txt"],
    });
  });

  test("a failure from before the session is blamed on no task, and one answer settles it", () => {
    const session = simulate(
      [task("a")],
      {},
      { gate: (variant) => gateRun(variant, ["test/old.test.ts"]) },
    );
    session.next();
    session.report("a");

    expect(choicesOf(session.close())).toContain("accept");
    expect(session.answer("carry").action).toBe("done");
    expect(summarise(session.state).carried).toMatchObject([
      {
        id: "a",
        reason: expect.stringMatching(/^It passed, but the gate was red before/),
        restore: expect.any(String),
      },
    ]);
  });

  test("a merge whose check fails once its branch is pruned does not stop the close, and the summary says so", () => {
    const gitTask = (id: string) => task(id, { git: true, paths: [] });
    let isPruned = false;
    const accepts = (id: string) => (id === "prune") === isPruned;
    const session = simulate([gitTask("merge"), gitTask("prune")], {}, { accepts }, "housekeeping");
    session.next();
    session.finish("merge");
    isPruned = true;
    session.finish("prune");

    expect(session.close().action).toBe("done");
    expect(summarise(session.state).notes).toEqual([
      expect.stringContaining("The acceptance of merge no longer passes"),
    ]);
  });

  test("the summary says how to get back the parked work of a fix task, which has no issue", () => {
    const gate = (variant: string) => gateRun(variant, variant === "baseline" ? [] : ["src/a.txt"]);
    const session = simulate([task("a")], {}, { gate });
    session.next();
    session.finish("a");
    session.report("fix.1", "partial");
    session.next();
    expect(summarise(session.state).notes).toContainEqual(
      expect.stringContaining("cherry-pick --no-commit ref/fix.1"),
    );
  });

  test("an issue stays open while some of its work is left uncommitted", () => {
    const session = simulate([task("a", { issue: 1 }), task("b", { issue: 2 })]);
    session.next();
    session.finish("a", "b");
    session.record({ type: "files-withheld", paths: ["src/a.txt"] });
    expect(finishedIssues(session.state)).toEqual([2]);
  });
});
