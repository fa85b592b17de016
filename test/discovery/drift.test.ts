import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { checkDrift } from "../../scripts/src/discovery/drift.ts";
import { makeRepo } from "../support/repo.ts";
import { CLEAN, configWith, daysAgo, issueFile } from "./support.ts";

const drift = (root: string, values = {}) =>
  checkDrift(
    root,
    configWith({ "drift-check": { ...DEFAULT_CONFIG["drift-check"], enabled: true, ...values } }),
  );

const DRIFTED = {
  ...CLEAN,
  "01-projects/shop/_overview.md": "",
  "50-sessions/2026-01-01-a.md": "",
  ".orchestrator/issues/1.md": issueFile("Done", "closed", daysAgo(1)),
  ".orchestrator/issues/2.md": issueFile("Open", "open", daysAgo(1)),
  "docs/other.md": "[gone](gone.md)",
  "CLAUDE.md": [
    "Prices are in `src/price.ts`.",
    "Run `npm run biuld`.",
    "01-projects/ holds 3 projects.",
    "See 50-sessions/2026-01-01-a.md and `50-sessions/2026-01-02-b.md`.",
    "## Next steps",
    "- #1, #2 and #9",
    "## Recently closed",
    "- #1",
  ].join("\n"),
};

test("instruction files that are true pass", async () => {
  expect(await drift(makeRepo(CLEAN).root, { mode: "strict" })).toEqual({
    status: "passed",
    blocking: false,
    problems: [],
    warnings: [],
  });
});

test("each kind of drift is found, and each has its switch", async () => {
  const { root } = makeRepo(DRIFTED);
  const lines = async (values = {}) => (await drift(root, values)).problems.map(({ line }) => line);
  expect(await drift(root)).toMatchObject({
    status: "failed",
    blocking: false,
    warnings: [{ message: "Issue #9 could not be read." }],
  });
  expect(await lines()).toEqual([1, 2, 3, 4, 6]);
  expect(
    await lines({ "check-path-resolver": false, "check-issue-reference-freshness": false }),
  ).toEqual([3, 4]);
  expect(
    await lines({ "check-project-count-sync": false, "check-session-file-existence": false }),
  ).toEqual([1, 2, 6]);
  expect(await drift(root, { mode: "strict", "include-paths": ["docs/**"] })).toMatchObject({
    blocking: true,
    problems: [{ file: "docs/other.md" }],
  });
  expect(await drift(root, { enabled: false })).toMatchObject({ status: "off", problems: [] });
});

test("AGENTS.md stands in for CLAUDE.md, and having nothing to check is said", async () => {
  const { root } = makeRepo({ "AGENTS.md": "[plan](plan.md)" });
  expect(await drift(root)).toMatchObject({ problems: [{ file: "AGENTS.md" }] });
  expect((await drift(root, { "include-paths": ["typo.md"] })).warnings).toHaveLength(1);
});
