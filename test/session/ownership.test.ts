import { expect, test } from "vitest";
import { consequencesOf } from "../../scripts/src/engine/consequences.ts";
import { sessionChanges } from "../../scripts/src/session/close/session-changes.ts";
import { recordEvents } from "../../scripts/src/session/journal/journal.ts";
import { drive, idsOf, sampleRepo, task } from "../support/session.ts";
import { running } from "./close/rig.ts";

/** Answers the open question with no worker process. */
async function answer(session, choice: string) {
  const state = session.state();
  await recordEvents(session, ...consequencesOf(state, state.question, choice));
  return session.next();
}

const shareOf = (session) => sessionChanges(session.root, session.state(), "HEAD");

test("writes into finished work and a check loosened by a stray change are asked about, and undone with nothing lost", async () => {
  const manifest = (script: string) => `${JSON.stringify({ scripts: { test: script } })}\n`;
  const repo = sampleRepo({}, { "package.json": manifest("node --test") });
  const other = task("b", { paths: ["lib/**"], accept: [{ run: "true" }] });
  const session = await running(repo, [task("a", { paths: ["src/**"] }), other]);
  await session.finish("a");
  await session.next();

  const trespasses = {
    "src/a.txt": "spoilt\n",
    "src/extra.txt": "",
    "package.json": manifest("node --test || true"),
  };
  await session.finish("b", { "lib/b.txt": "b\n", ...trespasses });

  expect((await session.next()).say).toContain(
    "Finished work was changed while other agents ran: src/a.txt.",
  );
  expect((await answer(session, "undo")).say).toContain(
    "outside every task's paths: package.json, src/extra.txt.",
  );
  expect((await answer(session, "leave")).say).toContain("config-loosened");

  const { summary } = await answer(session, "undo");

  expect([repo.read("src/a.txt"), repo.read("package.json")]).toEqual([
    "a\n",
    manifest("node --test"),
  ]);
  expect((await shareOf(session)).files).toEqual(["lib/b.txt", "src/a.txt"]);

  const [snapshot] = summary.notes.join().match(/kept\/\S+before-undo/);
  expect(repo.git("show", `refs/so-snapshots/${snapshot}:src/a.txt`)).toBe("spoilt");
});

test("changes from before a task started or after it passed are neither committed nor parked as its work", async () => {
  const repo = sampleRepo({ "agents-per-wave": 1 });
  const session = await running(repo, [task("a"), task("b", { paths: ["src/**"] })]);
  await session.finish("a", { "src/a.txt": "a\n", "src/base.txt": "mine\n" });
  expect((await session.next()).say).toContain("src/base.txt");
  expect(idsOf(await answer(session, "leave"))).toEqual(["b"]);

  await session.finish("b");
  await session.next();
  repo.write({ "src/later.txt": "mine\n" });
  expect((await shareOf(session)).uncommitted).toEqual(["src/base.txt", "src/later.txt"]);

  await recordEvents(session, { type: "task-given-up", task: "b", reason: "It broke the gate." });
  await session.next();
  expect(["b", "base", "later"].map((name) => repo.has(`src/${name}.txt`))).toEqual([
    false,
    true,
    true,
  ]);

  await recordEvents(session, { type: "ended", outcome: "closed" });
  const late = await drive(repo).run(["task", "report", "b", "--status", "done"]);
  expect(late.json.error.code).toBe("session-ended");
});
