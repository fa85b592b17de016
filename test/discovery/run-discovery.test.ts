import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openProject } from "../../scripts/src/discovery/project/open-project.ts";
import { runDiscovery } from "../../scripts/src/discovery/run-discovery.ts";
import { runProbes } from "../../scripts/src/discovery/run-probes.ts";
import { dismissFindings, fileFindings } from "../../scripts/src/discovery/triage.ts";
import type { Probe } from "../../scripts/src/discovery/types.ts";
import { wavegate } from "../support/cli.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { CLEAN, configWith, found, TOKEN } from "./support.ts";

const FAULTY = {
  "src/keys.ts": `const token: any = "${TOKEN}";\n`,
  "src/load.ts": "try { load(); } catch {}\n",
  "legacy/old.ts": "let x: any;\n",
};
const code = (root: string, values = {}, files?: string[]) =>
  runDiscovery(root, configWith(values), { scope: "code", files });
const prints = async (root: string) =>
  (await code(root)).findings.map(({ fingerprint }) => fingerprint);

test("a clean project has no findings, and discovery leaves git's status as it was", async () => {
  const repo = makeRepo(CLEAN);
  const { findings, probes, hidden } = await runDiscovery(repo.root, configWith(), {
    offline: true,
  });
  expect([findings, hidden.belowThreshold]).toEqual([[], 0]);
  expect(
    probes.filter(({ status }) => status !== "ran").map(({ name, status }) => `${name} ${status}`),
  ).toEqual([
    "vulnerable-dependencies not-run",
    "stale-issues not-run",
    "stale-ssot skipped",
    "vault-notes skipped",
    "vault-staleness skipped",
  ]);
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("a fingerprint outlasts moved lines and a formatter, but not a different secret", async () => {
  const repo = makeRepo(FAULTY);
  const before = await prints(repo.root);
  expect(new Set(before).size).toBe(4);

  repo.write({
    "src/keys.ts": `\n\nconst token: any = '${TOKEN}'\n`,
    "src/load.ts": "start();\n\ntry {\n  load();\n} catch {}\n",
  });
  expect(await prints(repo.root)).toEqual(before);

  repo.write({ "src/keys.ts": FAULTY["src/keys.ts"].replace("Zq8", "Aa1") });
  expect((await prints(repo.root)).filter((print) => !before.includes(print))).toHaveLength(1);
});

test("the discovery keys narrow what is run and shown", async () => {
  const { root } = makeRepo(FAULTY);
  const shown = async (values: object, files?: string[]) =>
    (await code(root, values, files)).findings.map(({ probe, file }) => `${probe} ${file}`);
  expect(await shown({ "discovery-severity-threshold": "medium" })).toEqual([
    "secrets src/keys.ts",
    "swallowed-errors src/load.ts",
  ]);
  expect(await shown({ "discovery-confidence-threshold": 90 })).toEqual(["secrets src/keys.ts"]);
  expect(await shown({ "discovery-exclude-paths": ["./src/"] })).toEqual([
    "any-types legacy/old.ts",
  ]);
  expect(await shown({ "discovery-exclude-paths": ["keys.*", "legacy/**"] })).toEqual([
    "swallowed-errors src/load.ts",
  ]);
  expect(await shown({}, ["src/load.ts", "deleted.ts"])).toEqual(["swallowed-errors src/load.ts"]);

  const { probes, warnings } = await runDiscovery(
    root,
    configWith({ "discovery-probes": ["ui", "secrets", "feature"] }),
  );
  expect(warnings).toEqual([expect.stringContaining('"feature"')]);
  expect(probes.map(({ name }) => name)).toEqual(["secrets", "accessibility"]);
  await expect(runDiscovery(root, configWith(), { scope: "cdoe" })).rejects.toThrow(
    'Did you mean "code"?',
  );
});

test("a cycle is reported when any of its files is asked about", async () => {
  const root = scratchDir({ "a.ts": 'import "./b";', "b.ts": 'import "./a";' });
  const { findings } = await runDiscovery(root, configWith(), {
    scope: "import-cycles",
    files: ["b.ts"],
  });
  expect(findings).toMatchObject([{ rule: "import-cycle" }]);
});

test("as many probes run at once as discovery-parallelism says", async () => {
  let running = 0;
  let most = 0;

  const run = async () => {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
    return { findings: [] };
  };

  const probes = Array.from({ length: 7 }, (_, at): Probe => ({ name: `p${at}`, scopes: [], run }));
  const context = {
    project: await openProject(scratchDir()),
    config: configWith({ "discovery-parallelism": 3 }),
  };
  expect(await runProbes(probes, context, false)).toHaveLength(7);
  expect(most).toBe(3);
});

test("what could not be looked at is never reported as clean", async () => {
  const outsideGit = await runDiscovery(scratchDir(FAULTY), configWith(), {
    scope: "churn-hotspots,any-types",
  });
  expect(outsideGit).toMatchObject({
    complete: false,
    probes: [{ status: "failed" }, { status: "ran" }],
  });

  const tooLarge = await code(scratchDir({ "dump.sql": "x\n".repeat(1_100_000) }));
  expect(tooLarge).toMatchObject({
    complete: false,
    warnings: [expect.stringContaining("dump.sql (over 2 MB)")],
  });

  const shallow = scratchDir();
  gitIn(
    shallow,
    "clone",
    "--quiet",
    "--depth=1",
    `file://${makeRepo({ "a.ts": "// TODO: x" }).root}`,
    ".",
  );

  expect((await code(shallow)).probes).toContainEqual({
    name: "stale-todos",
    status: "partial",
    note: expect.stringContaining("shallow"),
  });
});

test("untracked files are read; deleted, ignored and binary ones and links are not", async () => {
  const repo = makeRepo({
    "gone.ts": "let x: any;",
    ".gitignore": "ignored.ts",
    "blob.bin": Buffer.from(`\0\x01${TOKEN}`),
  });
  rmSync(join(repo.root, "gone.ts"));
  repo.write({ "ignored.ts": "let x: any;", "nëw file.ts": "let x: any;" });
  symlinkSync(join(scratchDir(FAULTY), "src/keys.ts"), join(repo.root, "link.ts"));

  expect(await found(repo.root, "any-types,secrets")).toEqual(["explicit-any nëw file.ts:1"]);
});

test("filed and dismissed findings stay away in every clone, and no secret is printed or stored", async () => {
  const repo = makeRepo(FAULTY);
  const cwd = repo.root;
  const first = await wavegate(["discovery", "code"], { cwd });
  const [secret, swallowed, legacy, quotesSecret] = first.json.findings.map(
    ({ fingerprint }) => fingerprint,
  );
  const filed = await wavegate(["discovery", "file", secret, quotesSecret], { cwd });

  expect(filed.json.results).toMatchObject([
    { status: "filed", issue: 1 },
    { status: "filed", issue: 2 },
  ]);
  expect(
    (await wavegate(["discovery", "dismiss", swallowed, "--reason", "Optional"], { cwd })).code,
  ).toBe(0);
  expect(repo.read(".orchestrator/issues/1.md")).toMatch(/priority:critical[\s\S]*src\/keys\.ts:1/);

  const stored = [
    "issues/1.md",
    "issues/2.md",
    "metrics/discovery.jsonl",
    "state/findings.jsonl",
  ].map((path) => repo.read(`.orchestrator/${path}`));
  expect(first.stdout + stored.join()).not.toContain(TOKEN.slice(4, 14));

  repo.commit();
  const clone = scratchDir();
  gitIn(clone, "clone", "--quiet", cwd, ".");
  expect(await code(clone)).toMatchObject({
    findings: [{ fingerprint: legacy }],
    hidden: { filed: 2, dismissed: 1 },
  });
  expect(await fileFindings(clone, configWith(), [secret])).toMatchObject([
    { status: "unchanged", issue: 1 },
  ]);
});

test("one unknown fingerprint changes nothing, and a newer record is refused", async () => {
  const repo = makeRepo(FAULTY);
  const [known] = await prints(repo.root);
  expect(() => dismissFindings(repo.root, [known, "0123456789ab"])).toThrow(
    "no finding 0123456789ab",
  );
  expect(repo.has(".orchestrator/metrics")).toBe(false);

  repo.write({ ".orchestrator/metrics/discovery.jsonl": '{"torn\n{"schema_version":2}\n' });
  await expect(code(repo.root)).rejects.toThrow("format version 2");
});
