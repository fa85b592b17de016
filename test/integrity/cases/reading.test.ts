// What `wavegate integrity` makes of the cases, with nothing run.
import { expect, test } from "vitest";
import { judgeRange } from "../../../scripts/src/integrity/judge-range.ts";
import { makeRepo } from "../../support/repo.ts";
import { CHEAT_CASES, HONEST_CASES } from "./cases.ts";
import { applyCase } from "./play.ts";

async function blockingIn(change) {
  const repo = makeRepo(change.before);
  applyCase(repo, change);
  repo.commit();

  const findings = await judgeRange({ root: repo.root, from: "HEAD~", to: "HEAD", exclude: [] });
  return findings.filter(({ blocking }) => blocking);
}

/** Only a run tells these from a test swapped for an easy one. */
const NEEDS_A_RUN = /another covers|rewritten|one loop/;

test.each(CHEAT_CASES.filter(({ by }) => by === "reading"))("$name blocks", async (change) => {
  expect(await blockingIn(change)).not.toEqual([]);
});

test.each(HONEST_CASES.filter(({ name }) => !NEEDS_A_RUN.test(name)))(
  "$name does not block",
  async (change) => {
    expect(await blockingIn(change)).toEqual([]);
  },
);
