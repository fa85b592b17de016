import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { pruneState } from "../../../scripts/src/session/actions/prune.ts";
import { start } from "../../../scripts/src/session/actions/start.ts";
import { settleUnfinished } from "../../../scripts/src/session/actions/unfinished.ts";
import { appendEvents } from "../../../scripts/src/session/journal/append.ts";
import { readEntries } from "../../../scripts/src/session/journal/entries.ts";
import { requireSession } from "../../../scripts/src/session/journal/find-session.ts";
import { journalFile, viewFile } from "../../../scripts/src/session/journal/session-files.ts";
import { readInherited } from "../../../scripts/src/session/overview/inherited-state.ts";
import { statePath } from "../../../scripts/src/store/layout.ts";
import { longTest } from "../../support/long.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";
import { committedFiles, drive, localIssues, sampleRepo, task } from "../../support/session.ts";
import { historyOf, planned, running, useCleanEnv } from "../close/rig.ts";

test("18 agents that report at once are all recorded, once each", async () => {
  const ids = Array.from({ length: 18 }, (_, at) => `t${at}`);
  const repo = sampleRepo({ "agents-per-wave": 18 });
  const session = await running(
    repo,
    ids.map((id) => task(id)),
  );
  await Promise.all(ids.map((id) => drive(repo).finish(id)));

  const reported = readEntries(session).flatMap((entry) =>
    entry.type === "reported" ? entry.task : [],
  );
  expect(reported.sort()).toEqual(ids.sort());
  expect(JSON.parse(readFileSync(viewFile(session), "utf8")).active).toEqual([]);
});

longTest(
  "two sessions hold different paths and commit only their own files, and one left open is closed by the next start",
  async () => {
    const repo = sampleRepo();
    const first = await running(repo, [task("a"), task("half")], "one");
    await first.finish("a", { "src/a.txt": "a\n", "src/half.txt": "half\n" });

    const second = await planned(repo, [task("b")], "two");
    await expect(second.submit([task("b", { paths: ["src/**"] })])).rejects.toThrow(
      `Session ${first.id} holds this path`,
    );

    await second.go();
    await second.finish("b");
    const view = readFileSync(viewFile(second));
    await second.close();
    expect([committedFiles(repo), repo.git("status", "--porcelain")]).toEqual([
      ["src/b.txt"],
      "?? src/a.txt\n?? src/half.txt",
    ]);

    // Repeating its close must not reach the other conversation's session.
    vi.stubEnv("CLAUDE_CODE_SESSION_ID", "two");
    expect(requireSession(repo.root, { orEnded: true }).id).toBe(second.id);

    // As after a kill at the very end of a close.
    writeFileSync(viewFile(second), view);
    const offer = await start(repo.root, { conversation: "three" });
    expect(offer).toMatchObject({ action: "ask", session: first.id });

    await settleUnfinished(first, "close", "three");
    expect([committedFiles(repo), repo.git("status", "--porcelain")]).toEqual([["src/a.txt"], ""]);
    expect(historyOf(repo).map(({ session_id }) => session_id)).toEqual([second.id, first.id]);
    expect(localIssues(repo)).toEqual([
      expect.stringContaining(`refs/wavegate/parked/${first.id}/half`),
    ]);
  },
);

test("events that were written together count all or not at all, wherever the write was cut", () => {
  const session = { root: scratchDir(), id: "s" };
  const types = () => readEntries(session).map(({ type }) => type);
  appendEvents(session, [{ type: "paused" }]);

  const before = statSync(journalFile(session)).size;
  appendEvents(session, [{ type: "wave-ended" }, { type: "checks-reset" }]);
  const whole = readFileSync(journalFile(session));
  expect(types()).toEqual(["paused", "wave-ended", "checks-reset"]);
  for (let cut = before; cut < whole.length - 1; cut++) {
    writeFileSync(journalFile(session), whole);
    truncateSync(journalFile(session), cut);
    appendEvents(session, [{ type: "approved" }, { type: "parked" }]);
    expect(types()).toEqual(["paused", "approved", "parked"]);
  }
});

test("of many sessions only the latest and the open ones keep their state, and parked work outlives them", async () => {
  const repo = makeRepo();
  const ids = Array.from({ length: 25 }, (_, at) => `202501${10 + at}-000000-0000`);
  repo.write(
    Object.fromEntries(ids.map((id) => [`.orchestrator/state/sessions/${id}/journal.jsonl`, ""])),
  );
  repo.write({ [`.orchestrator/state/open/${ids[0]}.jsonl`]: "" });

  const kept = [
    `refs/so-snapshots/${ids[0]}/wave-1-start`,
    "refs/so-snapshots/kept/x",
    `refs/wavegate/parked/${ids[1]}/a`,
  ];
  for (const ref of [...kept, `refs/so-snapshots/${ids[1]}/wave-1-start`]) {
    repo.git("update-ref", ref, "HEAD");
  }

  await pruneState(repo.root);
  expect(readdirSync(statePath(repo.root, "sessions"))).toEqual([ids[0], ...ids.slice(5)]);
  expect(repo.git("for-each-ref", "--format=%(refname)").split("\n")).toEqual([
    "refs/heads/main",
    ...kept,
  ]);
});

const INHERITED = `---
schema-version: 1
session-type: feature
branch: main
issues: [2]
status: active
mission-status:
  - { id: m-1, task: Parse the header, wave: 1, status: completed }
  - id: m-2
    task: Export: quote the fields
    status: in-dev
---

## Current Wave

- Wave 2: exporter in progress

## Wave History

- Wave 1: done
- [x] Read the format
- [ ] Ask about encodings
`;

test("an active STATE.md of session-orchestrator is noticed at the start, and its open items and issues are offered", async () => {
  const issue = (title: string) => `---\ntitle: ${title}\nstate: open\n---\n`;
  const issues = {
    ".orchestrator/issues/1.md": issue("Other"),
    ".orchestrator/issues/2.md": issue("Begun"),
    ".orchestrator/issues/3.md": issue("Later"),
  };

  const repo = sampleRepo({}, { ".claude/STATE.md": INHERITED, ...issues });
  useCleanEnv();
  const { overview, recommendation } = await start(repo.root, { conversation: null });
  const open_items = [
    "Export: quote the fields",
    "Wave 2: exporter in progress",
    "Ask about encodings",
  ];

  expect(overview.inherited).toMatchObject([
    { file: ".claude/STATE.md", stale: false, issues: [2], open_items },
  ]);
  expect([recommendation.issues[0], repo.read(".claude/STATE.md")]).toEqual([2, INHERITED]);
});

test("a STATE.md that is completed is passed over, another branch's is stale, and a broken one is a note", () => {
  const root = scratchDir({
    ".claude/STATE.md": INHERITED.replace("status: active", "status: completed"),
    ".codex/STATE.md": INHERITED.replaceAll("\n", "\r\n"),
    ".cursor/STATE.md": "---\nstatus: [active\n---\n",
  });
  expect(readInherited(root, "other")).toMatchObject({
    sessions: [{ file: ".codex/STATE.md", stale: true, issues: [2] }],
    notes: [
      expect.stringContaining("another branch (main)"),
      expect.stringContaining("cannot be read"),
    ],
  });
});
