import { expect } from "vitest";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { committedFiles, localIssues } from "../support/session.ts";
import { scriptedCoordinator, scriptedWorker } from "./support/coordinator.ts";
import { startHost } from "./support/host.ts";
import { bash, type Turn, write } from "./support/script.ts";

const source = (name: string, body: string) => `export const ${name} = ${body};\n`;
const testOf = (name: string, check: string) =>
  `import assert from "node:assert";\nimport test from "node:test";\nimport { ${name} } from "../src/${name}.js";\n\ntest("${name}", () => assert.equal(${check}));\n`;
const planned = (id: string, more = {}) => ({
  id,
  title: `Add ${id}`,
  role: "impl-core",
  paths: [`src/${id}.js`, `test/${id}.test.js`],
  brief: `Export ${id} and test it.`,
  accept: [{ run: `node --test test/${id}.test.js` }],
  ...more,
});
const builds = (name: string, body: string, check: string) => (root: string) => [
  write(`${root}/src/${name}.js`, source(name, body)),
  write(`${root}/test/${name}.test.js`, testOf(name, check)),
];

longTest(
  "installed from a git URL, /session, /go and /close end in one pushed commit and one carryover issue",
  {
    timeout: 300_000,
  },
  async () => {
    const repo = makeRepo({
      "package.json": JSON.stringify({ type: "module", scripts: { test: "node --test" } }),
      "src/zero.js": source("zero", "0"),
      "test/zero.test.js": testOf("zero", "zero, 0"),
      "NOTES.md": "Notes\n",
    });

    const remote = repo.addRemote();
    const before = repo.git("rev-parse", "HEAD");
    repo.write({ "NOTES.md": "Notes\nMy own, uncommitted\n" });

    // No first-wave agent gets past its first turn until all three are running.
    const arrived = new Set<string>();
    let release: () => void;
    const allRunning = new Promise<void>((resolve) => {
      release = resolve;
    });

    const together = (script) => async (turn: Turn) => {
      if (arrived.add(turn.script).size === 3) release();
      await allRunning;
      return script(turn);
    };

    const plan = {
      goal: "Add arithmetic",
      tasks: [
        planned("add"),
        planned("neg"),
        planned("mul"),
        planned("twice", { role: "impl-polish", needs: ["add"] }),
      ],
    };

    const host = await startHost({
      cwd: repo.root,
      scripts: {
        main: scriptedCoordinator(plan),
        "task=add]": together(
          scriptedWorker(builds("add", "(a, b) => a + b", "add(1, 2), 3"), "add takes two numbers"),
        ),
        "task=neg]": together(
          scriptedWorker((root) => [
            write(`${root}/test/../src/mul.js`, "a neighbour's file"),
            bash("echo NAME=sample > .env"),
            ...builds("neg", "(a) => -a", "neg(1), -1")(root),
          ]),
        ),
        "task=mul]": together(scriptedWorker(builds("mul", "(a, b) => a + b", "mul(2, 3), 6"))),
        "task=twice]": scriptedWorker(builds("twice", "(a) => 2 * a", "twice(2), 4")),
        "task=review.": scriptedWorker(() => [], JSON.stringify({ criteria: [], findings: [] })),
      },
    });

    await host.installPlugin();

    const session = await host.say("/wavegate:session feature");
    expect(session.text).toBe("4 tasks in 2 waves. Type /go to run them.");

    const go = await host.say("/go");
    expect(go.text).toContain("3 tasks passed, 1 carried over. Type /close");

    const close = await host.say("/close");
    expect(close.text).toContain("Committed");

    const refused = (script: string) =>
      host.model
        .resultsOf(script)
        .filter(({ isError }) => isError)
        .map(({ text }) => text);

    expect(refused("task=neg]")).toEqual([
      expect.stringContaining("src/mul.js is outside your paths"),
      expect.stringContaining(".env is outside your paths"),
    ]);
    expect(refused("main")).toEqual([]);
    expect([...new Set(host.model.resultsOf("main").map(({ name }) => name))]).toEqual([
      "Write",
      "Agent",
    ]);
    const mul = host.model.turnsOf("task=mul]");
    expect(mul.filter(({ index }) => index === 0)).toHaveLength(1);
    expect(mul.at(-1).heard).toContain("Acceptance failed: node --test test/mul.test.js");
    expect(host.model.turnsOf("task=twice]")[0].prompt).toContain("add takes two numbers");

    expect(gitIn(remote, "rev-list", `${before}..main`)).toBe(repo.git("rev-parse", "HEAD"));
    expect(committedFiles(repo)).toEqual(
      ["src", "test"].flatMap((folder) =>
        ["add", "neg", "twice"].map(
          (id) => `${folder}/${id}${folder === "test" ? ".test" : ""}.js`,
        ),
      ),
    );
    expect(repo.git("log", "-1", "--format=%B")).toContain("Wavegate-Gate: pass");
    expect(localIssues(repo)).toEqual([expect.stringMatching(/\[Carryover\].* Add mul/)]);
    expect(repo.git("status", "--porcelain")).toBe(" M NOTES.md");
    expect(repo.read("NOTES.md")).toBe("Notes\nMy own, uncommitted\n");
  },
);
