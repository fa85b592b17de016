import { expect, test } from "vitest";
import {
  allowedPathsFor,
  assertDisjoint,
  assertSubset,
} from "../../scripts/src/scope/wave-scope/agent-scopes.ts";
import { changesOutside } from "../../scripts/src/scope/wave-scope/changes-outside.ts";
import { parseWaveScope } from "../../scripts/src/scope/wave-scope/parse-wave-scope.ts";
import { parseInput } from "../../scripts/src/scope/wave-scope/read-input.ts";
import { runScript } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

const scope = (allowedPaths, more = {}) => ({
  wave: 1,
  role: "Impl-Core",
  enforcement: "strict",
  allowedPaths,
  blockedCommands: [],
  ...more,
});
const input = (data) => parseInput("in.json", Buffer.from(JSON.stringify(data, null, 2)));
const validate = (args, options) => runScript("scripts/validate-wave-scope.mjs", args, options);

test("a valid scope is echoed, with a warning where it holds everything", async () => {
  const text = `${JSON.stringify(scope(["**/*"], { session: "s" }), null, 2)}\n`;
  const { code, stdout, stderr } = await validate([], {
    cwd: scratchDir(),
    input: Buffer.from(`\ufeff${text}`, "utf16le"),
  });
  expect([code, stdout]).toEqual([0, text]);
  expect(stderr).toMatch(/^WARNING: .*\*\*\/\*/m);
});

test("every problem gets an ERROR line with its place", async () => {
  const cwd = scratchDir({
    "s.json": JSON.stringify(scope(["a/../b", "/abs", ""], { wave: 0 }), null, 2),
  });
  const { code, stderr, json } = await validate(["s.json"], { cwd });
  expect([code, json.error.code]).toEqual([1, "bad-scope"]);
  expect(stderr.match(/^ERROR: s.json:\d+/gm)).toEqual(
    [2, 6, 7, 8].map((line) => `ERROR: s.json:${line}`),
  );
});

test("an absent scope is exit 1 and an unreadable one exit 2", async () => {
  const cwd = scratchDir();
  const runs = await Promise.all(["none.json", "."].map((file) => validate([file], { cwd })));
  expect(runs.map(({ code, stderr }) => [code, stderr.startsWith("ERROR: Cannot read")])).toEqual([
    [1, true],
    [2, true],
  ]);
});

test("what is no JSON object is refused in words", () => {
  for (const data of [null, [], 3, "a"]) {
    expect(() => parseWaveScope(input(data))).toThrow("must be object");
  }
  expect(() => parseInput("stdin", Buffer.from("{"))).toThrow("stdin is not valid JSON");
});

test("--since finds committed, staged, unstaged, untracked and moved files outside the scope", async () => {
  const repo = makeRepo({
    "src/a.ts": "a",
    "edited.md": "",
    "moved.md": "text",
    ".gitignore": "out\n",
  });

  const start = repo.git("rev-parse", "HEAD");
  repo.write({ "committed.md": "", "src/a.ts": "b" });
  repo.commit();
  repo.write({
    "staged.md": "",
    "edited.md": "x",
    "new/ü b.md": "",
    out: "",
    ".orchestrator/metrics/a.jsonl": "",
  });

  repo.write({ "s.json": JSON.stringify(scope(["src/"])), ".claude/STATE.md": "" });
  repo.git("add", "staged.md");
  repo.git("mv", "moved.md", "src/moved.md");

  const { code, json } = await validate(["../s.json", "--since", start], {
    cwd: `${repo.root}/src`,
  });
  expect([code, json.outside]).toEqual([
    2,
    ["committed.md", "edited.md", "moved.md", "new/ü b.md", "staged.md"],
  ]);
});

test("--since leaves out what the other branch has gained, and refuses an unknown ref", async () => {
  const repo = makeRepo();
  repo.write({ "theirs.md": "" });
  repo.commit();
  repo.git("switch", "--quiet", "--create", "work", "HEAD~");
  repo.write({ "src/a.ts": "" });
  expect(await changesOutside(repo.root, ["src"], "main")).toMatchObject({ ok: true, changed: 1 });
  await expect(changesOutside(repo.root, ["src"], "--all")).rejects.toMatchObject({
    code: "bad-ref",
  });
});

test("a subset holds only paths that the scope covers whole", () => {
  const allowed = scope(["src/**/*.ts", "docs/", "bin/*", "x/?.md"]);

  const isCovered = (path, withTests = false) => {
    try {
      assertSubset(input([path]), allowed, withTests);
      return true;
    } catch {
      return false;
    }
  };

  const covered = [
    "src/a.ts",
    "src/a/*.test.ts",
    "src/**/*.ts",
    "docs",
    "docs/**",
    "bin/a*",
    "x/?.md",
  ];

  expect(
    [...covered, "src/**", "src/*.{ts,css}", "bin/**", "x/*.md", "**/*.ts"].filter((path) =>
      isCovered(path),
    ),
  ).toEqual(covered);
  expect(isCovered("src/a.ts", true)).toBe(false);
});

test("agents that share a path or an id are not disjoint", () => {
  const a = { id: "a", files: ["src/*.ts"] };
  const b = { id: "b", files: ["src/*.css"] };
  expect(() => assertDisjoint(input([a, b]))).not.toThrow();
  expect(() => assertDisjoint(input([a, { files: ["*/x.ts"] }, b, b]))).toThrow(
    /"a" may also write \*\/x.ts.*\n.*duplicate agent id "b"/,
  );
  expect(() => assertDisjoint(input([{ id: "a", file: [] }, null]))).toThrow("2 problems");
});

test("the union leaves out other sessions, and adds tests for an implementing wave only", async () => {
  const agents = [
    { id: "a", files: ["lib/x.mjs", "a.md"] },
    { id: "b", files: ["a.md"] },
    { id: "peer-session-1", files: ["p"] },
  ];
  const cwd = scratchDir({ "a.json": JSON.stringify(agents) });
  const { json } = await validate(["--union", "a.json"], { cwd, input: JSON.stringify(scope([])) });

  expect(json).toEqual(["lib/x.mjs", "a.md", "tests/**/x*.test.mjs"]);
  expect(allowedPathsFor(input(agents), scope([], { role: "Quality" }))).toEqual([
    "lib/x.mjs",
    "a.md",
  ]);
});
