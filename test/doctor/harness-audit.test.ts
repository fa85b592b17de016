import { expect, test } from "vitest";
import { hidesExitCode, whyCannotRun } from "../../scripts/src/doctor/command-problems.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";
import { startServer } from "../tracker/support/server.ts";

const RECORD = ".orchestrator/metrics/audit.jsonl";

async function audit(cwd: string, env = {}) {
  const { code, json, stderr } = await wavegate(["harness-audit"], { cwd, env });
  expect(code, stderr).toBe(0);

  const checks = json.categories.flatMap((category) => category.checks);
  for (const { evidence, fix } of checks) {
    expect([evidence[0], fix]).toEqual([expect.any(String), expect.any(String)]);
  }

  const faults = checks.filter(({ status }) => status === "fail" || status === "warn");
  return {
    ...json,
    faults: Object.fromEntries(
      faults.map((one) => [one.id, `${one.status}: ${one.evidence.join(" ")}`]),
    ),
  };
}

test("a sound project scores 10 in seven categories, and the audit leaves only its record", async () => {
  const settings = {
    "lint-command": "git diff --check",
    "typecheck-command": "git fsck",
    "plugin-freshness-days": 9999,
  };
  const repo = sampleRepo(settings, {
    ".claude/commands/session.md": "Start.\n",
    [RECORD]: '{"score":1}\n',
  });
  const webhook = await startServer(() => ({ status: 200, body: {} }));
  const { score, categories, faults } = await audit(repo.root, {
    WAVEGATE_WEBHOOK_URL: webhook.url,
    WAVEGATE_WEBHOOK_SECRET: "made-up",
    CLANK_EVENT_URL: webhook.url,
    CLANK_EVENT_SECRET: "made-up",
  });

  expect(webhook.calls).toEqual([]);
  expect({ score, faults, categories: categories.length }).toEqual({
    score: 10,
    faults: {},
    categories: 7,
  });

  const records = repo.read(RECORD).trim().split("\n");
  expect(records.map((line) => JSON.parse(line).score)).toEqual([1, 10]);
  expect(repo.read(RECORD)).not.toContain(repo.root);
  expect(repo.git("status", "--porcelain", "--", ":!.orchestrator/metrics")).toBe("");
  expect(repo.has(".orchestrator/state/sessions")).toBe(false);
});

test("guards that are switched off and checks that prove nothing are found by trying them", async () => {
  const settings = {
    "allow-destructive-ops": "true",
    enforcement: "off",
    "ssot-files": "[GONE.md]",
    wavs: 3,
  };

  const commands = { "test-command": "npm test", "lint-command": "no-such-linter ." };
  const repo = sampleRepo(
    { ...settings, ...commands },
    {
      "package.json": JSON.stringify({ scripts: { test: "echo ok" } }),
      ".claude/settings.json": '{"disableAllHooks": true}',
      ".gitignore": ".orchestrator/\n",
    },
  );

  const { score, faults } = await audit(repo.root);
  expect(faults).toMatchObject({
    "guard-fires": expect.stringMatching(/^fail: `git reset --hard` was let through/),
    "scope-fires": expect.stringMatching(/^fail: .*let through/),
    "hooks-enabled": expect.stringMatching(/^fail: .*disableAllHooks/),
    "gate-test": expect.stringMatching(/^fail: .*cannot fail/),
    "gate-lint": expect.stringMatching(/^fail: .*no-such-linter is not installed/),
    "config-keys": expect.stringContaining("wavs"),
    "config-targets": expect.stringContaining("GONE.md"),
    "git-records": expect.stringContaining("git ignores"),
  });
  expect(score).toBeLessThan(7);
});

test("broken config, policies, journals and records are each named, and the hooks are still tried", async () => {
  const repo = makeRepo({
    "CLAUDE.md": "## Session Config\n\nwaves: many\n",
    ".orchestrator/policy/quality-gates.json": "{ nope",
    ".orchestrator/policy/blocked-commands.json": "[",
    ".orchestrator/metrics/sessions.jsonl": '{"schema_version":99}\n',
    [`${RECORD}/in-the-way`]: "",
  });

  repo.write({
    ".orchestrator/state/open/s1.jsonl": "{",
    ".orchestrator/state/sessions/s1/journal.jsonl": "junk",
  });

  const { faults, warnings } = await audit(repo.root);
  expect(faults).toMatchObject({
    "config-loads": expect.stringMatching(/^fail: .*CLAUDE.md:3/),
    "gate-policy": expect.stringMatching(/^fail: .*quality-gates.json:1/),
    "guard-policy": expect.stringMatching(/^fail: .*cannot be used/),
    journals: expect.stringMatching(/^fail: .*s1/),
    records: expect.stringMatching(/^fail: .*version 99/),
  });
  expect(Object.keys(faults).filter((id) => id.endsWith("-fires"))).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining("not recorded")]);
});

test.each([
  ["npm test", ["absent-runner is not installed"]],
  ["npm run nested", ["absent-runner is not installed"]],
  ["npm run gone", ['package.json has no script "gone"']],
  ["npm run gone --if-present", []],
  ["git status && absent-tool", ["absent-tool is not installed"]],
  ["absent-tool || git status", []],
  ["./scripts/check.sh", ["./scripts/check.sh does not exist"]],
  ["node check.mjs", ["check.mjs does not exist"]],
  ["git status && node dist/built.js", []],
  [". env/bin/activate && absent-tool", []],
  ["npm run loop", []],
  ["timeout -k 5 60 absent-tool", ["absent-tool is not installed"]],
  ["nice -n 5 env A=1 absent-tool", ["absent-tool is not installed"]],
  ["timeout 60 npm test", ["absent-runner is not installed"]],
  ["timeout 60 git status", []],
])("what keeps `%s` from starting is %j", (command, faults) => {
  const scripts = { test: "absent-runner", nested: "npm test", loop: "npm run loop" };
  expect(
    whyCannotRun(command, scratchDir({ "package.json": JSON.stringify({ scripts }) })),
  ).toEqual(faults);
});

test("under Plug'n'Play a script's tools are not looked for on PATH", () => {
  const root = scratchDir({ "package.json": '{"scripts": {"test": "in-a-zip"}}', ".pnp.cjs": "" });
  expect(whyCannotRun("yarn test", root).join()).not.toContain("in-a-zip");
});

test.each([
  ["true", true],
  ["echo ok; exit 0", true],
  ["pytest || true", true],
  ["echo none && exit 1", false],
  ["pytest && echo ok", false],
])("whether `%s` cannot fail is %s", (command, expected) => {
  expect(hidesExitCode(command, scratchDir())).toBe(expected);
});
