import { onTestFinished } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { serveDashboard } from "../../scripts/src/dashboard/server.ts";
import { snapshotTree } from "../../scripts/src/git/snapshot.ts";
import { openSession } from "../../scripts/src/session/actions/open-session.ts";
import { recordEvents } from "../../scripts/src/session/journal/journal.ts";
import { sessionPath } from "../../scripts/src/session/journal/session-files.ts";
import { type Files, writeFiles } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";

export const plannedTask = (id: string, more = {}) => ({
  ...{
    id,
    kind: "work",
    title: `Write ${id}`,
    role: "impl-core",
    issue: null,
    paths: ["src/**"],
    writes: ["src/**"],
  },
  ...{
    needs: [],
    brief: "",
    accept: [{ run: "check" }],
    agent: null,
    model: null,
    git: false,
    ...more,
  },
});

export const gateRun = (check = {}, more = {}) => ({
  ...{
    variant: "full-gate",
    passed: true,
    tree: null,
    durationMs: 40,
    debugArtifacts: [],
    secrets: [],
    notes: [],
  },
  checks: [
    {
      ...{
        name: "test",
        kind: "test",
        status: "pass",
        blocking: true,
        command: "npm test",
        source: "policy",
      },
      ...{
        total: null,
        passed: null,
        failed: null,
        skipped: null,
        errors: null,
        warnings: null,
        complete: true,
      },
      ...{
        diagnostics: [],
        durationMs: 40,
        cached: false,
        log: null,
        tail: "",
        note: null,
        ...check,
      },
    },
  ],
  ...more,
});

export const question = (text: string, choice = "Carry it over") => ({
  type: "asked",
  question: {
    id: "q1",
    text,
    choices: [{ id: "carry", text: choice }],
    recommended: "carry",
    topic: { kind: "branch" },
  },
});

/**
 * A real repository and journal with one wave dispatched. Events are recorded directly, which lets
 * any text into any field.
 */
export async function runningSession(
  tasks = [plannedTask("a")],
  goal = "Sample goal",
  repo = sampleRepo(),
  conversation = "c1",
) {
  const session = await openSession(repo.root, loadConfig(repo.root), "feature", conversation);
  const record = (...events) => recordEvents(session, ...events);
  const ids = tasks.map(({ id }) => id);
  await record(
    { type: "baseline-ended", run: gateRun({}, { variant: "baseline" }) },
    {
      type: "plan-submitted",
      goal,
      tasks,
      waves: [{ slot: 0, tasks: ids }],
      express: false,
      unapproved: [],
    },
    { type: "approved" },
    { type: "dispatched", tasks: ids, tree: await snapshotTree(repo.root) },
    ...ids.map((task) => ({ type: "agent-launched", task, launch: task })),
  );

  /** Writes a file of the session's, and returns its path. */
  const keep = (name: string, text: string) => {
    writeFiles(sessionPath(session), { [name]: text });
    return sessionPath(session, name);
  };

  async function finish(task: string, files: Files, result = {}, note = "") {
    repo.write(files);
    const results = [
      { run: "check", passed: true, output: "Exit 0", log: "", durationMs: 5, ...result },
    ];
    await record(
      { type: "reported", task, report: { status: "done", note, paths: [] } },
      {
        type: "verified",
        task,
        results,
        noisy: false,
        tree: await snapshotTree(repo.root),
        changed: Object.keys(files),
      },
    );
  }

  return { repo, session, record, keep, finish };
}

export const pastSession = (n: number, more = {}) => ({
  session_id: `past-${n}`,
  session_type: "feature",
  goal: `Goal ${n}`,
  started_at: new Date(Date.UTC(2026, 0, 1, n)).toISOString(),
  completed_at: new Date(Date.UTC(2026, 0, 1, n, 30)).toISOString(),
  effectiveness: { planned_issues: 2, completed: 1, carryover: 1 },
  ...more,
});

export const metrics = (name: string, records: object[]) => ({
  [`.orchestrator/metrics/${name}.jsonl`]: records
    .map((record) => `${JSON.stringify(record)}\n`)
    .join(""),
});

export async function serve(root: string) {
  const dashboard = await serveDashboard(root, 0);
  onTestFinished(dashboard.close);
  return dashboard;
}
