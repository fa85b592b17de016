import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { DEFAULT_CONFIG, forSessionType } from "../../scripts/src/config/session-config.ts";
import { runScript, wavegate } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { fixture, load, section } from "./support.ts";

afterEach(() => vi.unstubAllEnvs());

test("no file means the defaults: session-orchestrator's 56 keys and our three", () => {
  expect(loadConfig(scratchDir())).toEqual({
    values: DEFAULT_CONFIG,
    file: null,
    sources: {},
    warnings: [],
  });
  expect(Object.keys(DEFAULT_CONFIG)).toHaveLength(64);
});

test("changing loaded values leaves the defaults alone", () => {
  load(section("waves: 3")).values["discovery-probes"].push("code");
  expect(DEFAULT_CONFIG["discovery-probes"]).toEqual(["all"]);
});

test("a session type takes its own number, or else the default", () => {
  const setting = { default: 6, deep: 18 };
  expect([
    forSessionType(setting, "deep"),
    forSessionType(setting, "feature"),
    forSessionType(4, "deep"),
  ]).toEqual([18, 6, 4]);
});

test.each(["", " \n", "@AGENTS.md\n", "# Shop\n\nSee @AGENTS.md for more.\n"])(
  "a CLAUDE.md of %j gives way to AGENTS.md",
  (text) => {
    const root = scratchDir({ "CLAUDE.md": text, "AGENTS.md": section("waves: 4") });
    const sources = { waves: { file: join(root, "AGENTS.md"), line: 5 } };
    expect([loadConfig(root).sources, loadConfig(root, "CLAUDE.md").sources]).toEqual([
      sources,
      sources,
    ]);
  },
);

test("one file is read: SO_CONFIG_FILE, then the platform's own", () => {
  const root = scratchDir({
    "CLAUDE.md": section("waves: 3"),
    "AGENTS.md": section("waves: 4\nvcs: local"),
    "x.md": section("waves: 6"),
  });
  expect(loadConfig(root).values).toMatchObject({ waves: 3, vcs: null });

  vi.stubEnv("SO_PLATFORM", "codex");
  expect(loadConfig(root).values.waves).toBe(4);

  vi.stubEnv("SO_CONFIG_FILE", "x.md");
  expect(loadConfig(root).values.waves).toBe(6);

  vi.stubEnv("SO_CONFIG_FILE", "gone.md");
  expect(loadConfig(root)).toMatchObject({
    values: { waves: 4 },
    warnings: [expect.stringContaining("gone.md")],
  });
});

test.each([
  [
    "agent-per-wave: 3",
    /CLAUDE.md:5: "agent-per-wave" is not a key. Did you mean "agents-per-wave"\?/,
  ],
  ["Test command: make", /Did you mean "test-command"/],
  ["vault-sync:\n  enabeld: true", /:6: "vault-sync.enabeld" is not a key. Did you mean "enabled"/],
  ["agent-mapping: {frontend: x}", /Known here: impl, test/],
  ["Settings:\n  waves: 3", /"waves" is nested under "settings"/],
  ["# Sizes\n\nwaves: 3", /:5: This title ends the Session Config/],
  ["lint-command: # later", /:5: lint-command: It has no value/],
  ["waves: 2", /:5: waves: 2 is not allowed. Write a number from 3 up. Using 3/],
  ["learning-decay-rate: 1", /from 0 to under 1. Using 0.05/],
  [
    "baseline-ref: a\nbaseline-ref: b\nreasoning-output: yes",
    /Kept but unused: baseline-ref, reasoning-output.$/,
  ],
  ["slopcheck-mode: a\nDocs: in the wiki\nconstructor: x", /so unused: slopcheck-mode.$/],
  ["## Session Config\nwaves: 3", /:5: This section is not read: line 3/],
])("%j earns one warning", (body, warning) => {
  expect(load(section(body)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("a section that is not read, and a value in another code page, are pointed out", () => {
  expect(load("```\n## Session Config\nwaves: 3\n").warnings.join()).toContain(
    "inside a code fence",
  );
  expect(load("## Session Config for CI\nwaves: 3\n").warnings.join()).toContain(
    "its heading is not just",
  );
  expect(
    load(Buffer.from(section("special: \xc0\xf8\xbc\xb3"), "latin1")).warnings.join(),
  ).toContain("save it as UTF-8");
});

test.each([
  ["waves: 3.5", "a whole number from 3 up"],
  ["waves: 5 (depp: 6)", "as in 6 (deep: 18"],
  ["persistence: maybe", "true or false"],
  ["enforcement: strickt", 'one of strict, warn, off. Did you mean "strict"?'],
  ["learning-decay-rate: 0,05", "a number from 0"],
  ["ssot-files: [a, b", "a list"],
  ["health-endpoints: [{name: a}]", "http(s) URLs"],
  ["health-endpoints: file:///a", "http(s) URLs"],
  ["agent-mapping: me", "a map from impl"],
  ["vault-sync: {mode: loud}", "one of strict"],
  ["waves: 2\nenforcement: strict", "from 3 up"],
])("%j is refused with its line and what is allowed", (body, allowed) => {
  expect(() => load(section(body))).toThrow(/CLAUDE.md:5: /);
  expect(() => load(section(body))).toThrow(allowed);
});

test("SO_SKIP_CONFIG_VALIDATION lets a number out of range through", () => {
  vi.stubEnv("SO_SKIP_CONFIG_VALIDATION", "1");
  expect(load(section("waves: 2\nenforcement: strict"))).toMatchObject({
    values: { waves: 2 },
    warnings: [],
  });
});

test("a file over 2 MB is refused by that limit", () => {
  expect(() => load("x".repeat(2 * 1024 * 1024 + 1))).toThrow("2 MB");
});

test("parse-config.mjs climbs to the config, prints every key and warns on stderr", async () => {
  const root = scratchDir({
    "CLAUDE.md": section("waves: 4\nwavez: 5\nbaseline-ref: v1"),
    "app/CLAUDE.md": "# App\n",
  });
  const { code, json, stderr } = await runScript("scripts/parse-config.mjs", [], {
    cwd: join(root, "app"),
  });

  expect([code, json]).toEqual([0, { ...DEFAULT_CONFIG, waves: 4, "baseline-ref": "v1" }]);
  expect(stderr).toContain('Did you mean "waves"?');
});

test("--explain gives each value's file and line", async () => {
  const cwd = scratchDir({ "notes.md": fixture("fenced.md") });
  const { keys } = (await wavegate(["config", "notes.md", "--explain"], { cwd })).json;
  expect(keys).toContainEqual({
    key: "vault-staleness.thresholds.top",
    value: 10,
    source: { file: join(cwd, "notes.md"), line: 26 },
  });
  expect(keys).toContainEqual({ key: "waves", value: 5, source: "default" });
});

test("a missing file and bad values are exit 1, with every problem at once", async () => {
  const cwd = scratchDir({ "CLAUDE.md": section("waves: many\nvcs: svn") });
  const [missing, bad] = await Promise.all([
    wavegate(["config", "gone.md"], { cwd }),
    wavegate(["config"], { cwd }),
  ]);
  expect([missing.code, missing.json.error.code, bad.code]).toEqual([1, "no-config-file", 1]);
  expect(bad.json.error.problems).toMatchObject([
    { line: 5, path: "waves" },
    { line: 6, path: "vcs" },
  ]);
});
