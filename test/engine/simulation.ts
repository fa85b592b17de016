import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { consequencesOf } from "../../scripts/src/engine/consequences.ts";
import { decideMove, dueChore } from "../../scripts/src/engine/decide.ts";
import { apply, fold } from "../../scripts/src/engine/fold.ts";
import { planSubmittedEvent } from "../../scripts/src/engine/revise.ts";
import { recheckedTasks, tasksIn } from "../../scripts/src/engine/select.ts";
import { parsePlan } from "../../scripts/src/plan/parse-plan.ts";

export const NO_RULES = {
  startedIds: [],
  refuseCommand: () => undefined,
  refusePath: () => undefined,
};
export const planOf = (tasks: object[]) =>
  parsePlan(JSON.stringify({ goal: "Goal", tasks }), "plan", NO_RULES, "");
const AT = "2026-01-01T00:00:00.000Z";

/** A gate run with one failed test for each file in `failing`. */
export function gateRun(variant: string, failing: string[] = [], total = 10) {
  const diagnostics = failing.map((file) => ({
    file,
    line: 1,
    test: `test of ${file}`,
    message: "failed",
  }));

  const status = failing.length > 0 ? "fail" : "pass";
  const check = {
    name: "test",
    kind: "test",
    status,
    blocking: true,
    command: "test",
    diagnostics,
    complete: true,
    total,
    tail: "",
    log: null,
  };

  return {
    variant,
    passed: status === "pass",
    tree: "tree",
    durationMs: 1,
    checks: [check],
    debugArtifacts: [],
    secrets: [],
    notes: [],
  };
}

/** What the chores find. Each is asked anew every time. */
export interface World {
  accepts?: (task: string) => boolean;
  gate?: (variant: string) => object;
  strays?: () => string[];
  weakenings?: () => object[];
  overwritten?: () => object[];
}

/** The real engine with its chores answered by `world`, and no disk. */
export function simulate(tasks: object[], config = {}, world: World = {}, sessionType = "feature") {
  const {
    accepts = () => true,
    gate = gateRun,
    strays = () => [],
    weakenings = () => [],
    overwritten = () => [],
  } = world;

  const pinned = {
    id: "s",
    sessionType,
    branch: "main",
    head: "h",
    tree: "t",
    userFiles: [],
    ignoreCase: false,
    projectAgents: [],
    gate: { checks: [] },
    config: { ...DEFAULT_CONFIG, review: "off", ...config },
  };

  const journal = [{ v: 1, at: AT, type: "started", pinned, conversation: null }];
  const state = fold(journal);

  function record(...events) {
    for (const event of events) {
      journal.push({ v: 1, at: AT, ...JSON.parse(JSON.stringify(event)) });
      apply(state, event, AT);
    }
  }

  const results = (id: string) => [
    { run: "check", passed: accepts(id), output: "", log: "", durationMs: 1 },
  ];

  function outcomeOf(chore) {
    const each = (status, value) =>
      Object.fromEntries(tasksIn(state, status).map(({ task }) => [task.id, value(task)]));
    const integrity = () => ({ findings: weakenings(), changedExpectations: [], deviations: [] });

    return {
      baseline: () => ({ type: "baseline-ended", run: gate("baseline") }),
      verify: () => {
        const noisy = tasksIn(state, "offered", "running").some(
          ({ task }) => task.writes.length > 0,
        );
        return {
          type: "verified",
          task: chore.task,
          results: results(chore.task),
          noisy,
          tree: "t",
          changed: state.tasks.get(chore.task).task.paths.slice(0, 1),
        };
      },
      "save-work": () => ({
        type: "work-saved",
        saved: each("unfinished", ({ id, paths }) => ({ ref: `ref/${id}`, files: paths })),
      }),
      "put-back": () => ({ type: "files-put-back", snapshot: "kept/before-undo" }),
      park: () => ({ type: "parked" }),
      inspect: () => ({
        type: "inspected",
        inspection: {
          tree: "t",
          branch: "main",
          files: [],
          strays: strays().filter((path) => !state.ownership.left.has(path)),
          overwritten: state.agentsBegan
            ? overwritten().filter(({ path }) => !state.ownership.adopted.has(path))
            : [],
          integrity: integrity(),
        },
      }),
      gate: () => ({ type: "gate-ended", run: gate(chore.variant) }),
      recheck: () => ({
        type: "rechecked",
        tree: "t",
        results: Object.fromEntries(
          recheckedTasks(state).map(({ task }) => [task.id, results(task.id)]),
        ),
      }),
      commit: () => ({ type: "committed", commit: { id: "c", files: [], uncommitted: [] } }),
      push: () => ({ type: "pushed", result: { status: "skipped" }, mirror: null }),
      "file-issues": () => ({
        type: "issues-filed",
        filed: { issues: [], pullRequest: null, notes: [] },
      }),
      finish: () => ({ type: "ended", outcome: "closed" }),
    }[chore.kind]();
  }

  /** As `wavegate next`, with every offered agent launched. */
  function next() {
    for (let chores = 0; chores < 1000; chores++) {
      const { events, move } = decideMove(state);
      journal.push(
        ...events.map((event) => ({ v: 1, at: AT, ...JSON.parse(JSON.stringify(event)) })),
      );
      if (state.unseen) record({ type: "outcome-seen" });

      if (move.action === "dispatch") {
        record(
          { type: "dispatched", tasks: move.fresh, tree: "t" },
          ...move.tasks.map((task) => ({ type: "agent-launched", task, launch: task })),
        );
      }

      if (move.action !== "wait" || move.on !== "checks") return move;
      record(outcomeOf(dueChore(state, move)));
    }
    throw new Error("The chores never end.");
  }

  record(planSubmittedEvent(state, planOf(tasks)), { type: "approved" });
  const report = (task: string, status = "done", more = {}) =>
    record({ type: "reported", task, report: { status, note: "", paths: [], ...more } });

  return {
    state,
    journal,
    record,
    next,
    report,
    /** Reports each task done and returns the move that follows. */
    finish(...ids: string[]) {
      for (const id of ids) report(id);
      return next();
    },
    review(id: string, review = {}) {
      report(id, "done", {
        review: { verdicts: [], findings: [], dropped: 0, alignment: null, ...review },
      });
      return next();
    },
    answer(choice: string) {
      record(...consequencesOf(state, state.question, choice));
      return next();
    },
    close() {
      record({
        type: "close-requested",
        request: { message: null, push: false, pullRequest: null },
      });
      return next();
    },
  };
}
