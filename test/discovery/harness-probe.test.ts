import { expect, test } from "vitest";
import type { Discovery } from "../../scripts/src/discovery/types.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";

test("the audit scope reports what is wrong with the harness, with no path of the machine and no record", async () => {
  const repo = makeRepo({ ".claude/settings.json": '{"disableAllHooks":true}' });
  const { findings } = (await wavegate(["discovery", "audit", "--offline"], { cwd: repo.root }))
    .json as Discovery;
  expect(findings).toContainEqual(
    expect.objectContaining({ probe: "harness", rule: "hooks-enabled", severity: "high" }),
  );
  expect(findings.map(({ rule }) => rule)).not.toContain("guard-fires");
  expect(JSON.stringify(findings)).not.toContain(repo.root);
  expect(repo.git("status", "--porcelain")).toBe("");
});
