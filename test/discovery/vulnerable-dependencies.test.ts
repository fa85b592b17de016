import { expect, test } from "vitest";
import { runDiscovery } from "../../scripts/src/discovery/run-discovery.ts";
import { wavegate } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { configWith, serve } from "./support.ts";

const manifest = { name: "shop", version: "1.0.0", dependencies: { leaky: "1.0.0" } };
const ADVISORY = {
  id: 1,
  url: "https://example.com/1",
  title: "Prototype pollution",
  severity: "high",
  vulnerable_versions: "<2.0.0",
};

/** Runs the real npm against a registry on loopback. */
async function audit(status: number, advisories: object) {
  const registry = await serve((request, response) => {
    const packument = { name: "leaky", versions: { "1.0.0": { name: "leaky", version: "1.0.0" } } };
    request.resume();
    response.writeHead(status, { "content-type": "application/json" });
    response.end(JSON.stringify(request.method === "POST" ? advisories : packument));
  });

  const cwd = scratchDir({
    "package.json": JSON.stringify(manifest),
    "package-lock.json": JSON.stringify({
      lockfileVersion: 3,
      packages: { "": manifest, "node_modules/leaky": { version: "1.0.0" } },
    }),
  });

  const env = {
    npm_config_registry: registry,
    npm_config_cache: scratchDir(),
    npm_config_fetch_retries: "0",
  };

  return (await wavegate(["discovery", "vulnerable-dependencies"], { cwd, env })).json;
}

test("an advisory from the registry is a finding", async () => {
  expect((await audit(200, { leaky: [ADVISORY] })).findings).toMatchObject([
    {
      severity: "high",
      file: "package-lock.json",
      evidence: [{ text: "Prototype pollution (https://example.com/1)" }],
    },
  ]);
});

test("no advisory is clean", async () => {
  expect(await audit(200, {})).toMatchObject({ findings: [], complete: true });
});

test("a registry that fails is a failed probe", async () => {
  expect(await audit(503, {})).toMatchObject({
    complete: false,
    probes: [{ status: "failed", note: expect.stringContaining("503") }],
  });
});

test.each([
  [{ "package.json": JSON.stringify(manifest) }, "no lockfile"],
  [{ "go.sum": "" }, "Run it yourself"],
])("dependencies that cannot be audited are not called clean", async (files, note) => {
  const { probes } = await runDiscovery(scratchDir(files), configWith(), {
    scope: "vulnerable-dependencies",
  });
  expect(probes).toMatchObject([{ status: "failed", note: expect.stringContaining(note) }]);
});
