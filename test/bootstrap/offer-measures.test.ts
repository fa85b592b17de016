import { expect, test } from "vitest";
import { bootstrap } from "../../scripts/src/bootstrap/bootstrap.ts";
import { makeRepo } from "../support/repo.ts";

async function offer(files: Record<string, string>) {
  const { next } = await bootstrap(makeRepo(files).root, { dryRun: true });
  return next.find((step) => step.includes("to measure each change"));
}

test("bootstrap offers the measures that fit and are not on yet", async () => {
  const files = { "package.json": '{"scripts": {"test": "c8 node --test"}}', "index.js": "" };
  const all = await offer(files);
  expect(all).toMatch(/"report": "coverage\/lcov.info".*"complexity".*"mutation"/);
  expect(all).not.toContain('"warnings"');

  const policy = { ".orchestrator/policy/quality-gates.json": '{"complexity": true}' };
  expect(await offer({ ...files, ...policy })).not.toContain('"complexity"');
  expect(await offer({ "README.md": "# Notes\n" })).toBeUndefined();
});
