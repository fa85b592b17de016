// What a one-file change costs in the real client. `npm run bench turns` prints these figures.
import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn } from "../support/repo.ts";
import { committedFiles, sampleRepo, task } from "../support/session.ts";
import { scriptedCoordinator, scriptedWorker } from "./support/coordinator.ts";
import { startHost } from "./support/host.ts";
import { bash, write } from "./support/script.ts";

function costOf(name: string, { model }) {
  const { turns } = model;
  // Each request repeats all that its conversation has heard so far.
  const context = turns.reduce(
    (sum, turn, at) =>
      sum +
      turns
        .slice(0, at + 1)
        .filter(({ script }) => script === turn.script)
        .reduce((size, { heard }) => size + heard.length, 0),
    0,
  );
  const file = process.env.WAVEGATE_TURNS_FILE;
  if (file) appendFileSync(file, `${JSON.stringify({ name, turns: turns.length, context })}\n`);
  return turns.length;
}

const shownIn = ({ hooks }) => hooks.map(({ stdout }) => stdout).join("\n");

longTest("the bare client makes the change in two turns", async () => {
  const repo = sampleRepo();
  const scripts = { main: [write(`${repo.root}/src/a.txt`, "a\n"), "Written."] };
  const host = await startHost({ cwd: repo.root, scripts });
  await host.say("Write src/a.txt");
  expect(costOf("bare client", host)).toBe(2);
});

test("/session, /go and /close take five turns, with no Skill call and no command", async () => {
  const repo = sampleRepo();
  const plan = { goal: "Write a", tasks: [task("a")] };
  const main = scriptedCoordinator(plan, () => [write(`${repo.root}/src/a.txt`, "a\n")]);
  const host = await startHost({ cwd: repo.root, pluginDir: PLUGIN_ROOT, scripts: { main } });

  const runs = [
    await host.say("/wavegate:session write src/a.txt"),
    await host.say("/go"),
    await host.say("/close"),
  ];

  const [start, , go, , close] = host.model.turns.map(({ heard }) => heard);
  expect(start).toMatch(/# Start a session[\s\S]*# Plan a session[\s\S]*To revise/);
  expect(go).toMatch(/# Run the waves/);
  expect(go).toContain("# Task a: Write a");
  expect(close).toMatch(/# Close a session/);
  expect(shownIn(runs[1])).toContain("Type /close");
  expect(runs.flatMap(({ denials }) => denials)).toEqual([]);
  expect(host.model.resultsOf("main").map(({ name }) => name)).toEqual(["Write", "Write"]);
  expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  expect(costOf("/session, /go, /close", host)).toBe(5);
  expect(repo.git("log", "-1", "--format=%B")).toMatch(
    /^Co-Authored-By: Claude .+\nWavegate-Gate/m,
  );
  expect(close).toMatch(/"usage":\{"turns":[1-4],"tokens":\d{4}/);
});

test("/quick takes two turns, and commits without a push", async () => {
  const repo = sampleRepo();
  const remote = repo.addRemote();
  const before = gitIn(remote, "rev-parse", "main");
  const main = [write(`${repo.root}/src/a.txt`, "a\n"), "Written.\n\nCommit: feat: add a"];
  const host = await startHost({ cwd: repo.root, pluginDir: PLUGIN_ROOT, scripts: { main } });

  const run = await host.say("/quick write src/a.txt, and don't `echo $HOME`");

  expect(shownIn(run)).toContain("Committed");
  expect(repo.git("log", "-1", "--format=%B")).toMatch(/^feat: add a\n[\s\S]*Wavegate-Gate: pass/);
  expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  expect(gitIn(remote, "rev-parse", "main")).toBe(before);
  expect(costOf("/quick", host)).toBe(2);
});

longTest("a wave of three agents costs the coordinator two turns", async () => {
  const repo = sampleRepo();
  const ids = ["a", "b", "c"];
  const worker = (id: string) =>
    scriptedWorker((root) => [
      write(`${root}/src/${id}.txt`, id),
      bash(`sh -c 'test -f src/${id}.txt'`),
    ]);
  const tasks = ids.map((id) => task(id, { accept: [{ run: `sh -c 'test -f src/${id}.txt'` }] }));
  const host = await startHost({
    cwd: repo.root,
    pluginDir: PLUGIN_ROOT,
    scripts: {
      main: scriptedCoordinator({ goal: "Three files", tasks }),
      ...Object.fromEntries(ids.map((id) => [`task=${id}]`, worker(id)])),
    },
  });

  await host.say("/wavegate:session three files");
  const planning = host.model.turnsOf("main").length;
  const go = await host.say("/go");

  expect(go.denials).toEqual([]);
  expect(host.model.turnsOf("main").at(-1).heard).toContain("3 tasks passed");
  expect(host.model.turnsOf("main").length - planning).toBe(2);
  await host.say("/close");
  costOf("three tasks in parallel", host);
});
