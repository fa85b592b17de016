import { expect, test } from "vitest";
import { committedFiles, drive, idsOf, sampleRepo, task } from "../support/session.ts";

test("a write into finished work is asked about, and undoing it loses nothing", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  await session.begin([task("a", { paths: ["src/**"] }), task("b", { paths: ["lib/**"], accept: [{ run: "true" }] })]);
  await session.finish("a");
  await session.next();
  await session.finish("b", { "lib/b.txt": "b\n", "src/a.txt": "spoilt\n", "src/extra.txt": "extra\n" });
  const overwritten = await session.next();
  expect(overwritten.say).toContain("Finished work was changed while other agents ran: src/a.txt.");
  const strays = await session.answer(overwritten, overwritten.question.recommended);
  expect(strays.say).toContain("outside every task's paths: src/extra.txt.");
  await session.answer(strays, "leave");
  const { summary } = await session.close();
  expect(committedFiles(repo)).toEqual(["lib/b.txt", "src/a.txt"]);
  expect(repo.git("show", "HEAD:src/a.txt")).toBe("a");
  const [snapshot] = summary.notes.join().match(/kept\/\S+before-undo/);
  expect(repo.git("show", `refs/so-snapshots/${snapshot}:src/a.txt`)).toBe("spoilt");
});

test("a change in the paths of a task that has yet to start does not pass for its work", async () => {
  const repo = sampleRepo({ "agents-per-wave": 1 });
  const session = drive(repo);
  await session.begin([task("a"), task("b", { paths: ["src/b.txt", "src/base.txt"] })]);
  await session.finish("a", { "src/a.txt": "a\n", "src/base.txt": "mine\n" });
  const asked = await session.next();
  expect(asked.say).toContain("src/base.txt");
  expect(idsOf(await session.answer(asked, "leave"))).toEqual(["b"]);
  await session.finish("b");
  expect((await session.close()).summary.uncommitted).toEqual(["src/base.txt"]);
  expect((await session.run(["task", "report", "b", "--status", "done"])).json.error.code).toBe("session-ended");
});

test("a test script loosened outside every task's paths cannot turn the gate green", async () => {
  const manifest = (script: string) => `${JSON.stringify({ scripts: { test: script } })}\n`;
  const repo = sampleRepo({}, { "package.json": manifest("node --test") });
  const session = drive(repo);
  await session.begin([task("a")]);
  await session.finish("a", { "src/a.txt": "a\n", "package.json": manifest("node --test || true") });
  const weakened = await session.answer(await session.next(), "leave");
  expect(weakened.say).toContain("config-loosened");
  expect((await session.answer(weakened, weakened.question.recommended)).action).toBe("close");
  expect(repo.read("package.json")).toBe(manifest("node --test"));
});

test("parking a passed task leaves the user's later file in its folder alone", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  await session.begin([task("a", { paths: ["src/**"] })]);
  await session.finish("a");
  await session.next();
  repo.write({ "src/a.txt": "BROKEN\n", "src/mine.txt": "mine\n" });
  const refused = await session.run(["answer", (await session.close()).question.id, "leave"]);
  expect((await session.answer(refused.json, "carry")).summary.uncommitted).toEqual(["src/mine.txt"]);
  expect([repo.has("src/a.txt"), repo.read("src/mine.txt")]).toEqual([false, "mine\n"]);
});
