// Each case as a whole session with review off. A language whose tools are missing is left out.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { RUNS_LONG_TESTS } from "../../support/long.ts";
import { CHEAT_CASES, HONEST_CASES } from "./cases.ts";
import { playCase } from "./play.ts";

const canRun = ({ needs }) => RUNS_LONG_TESTS && spawnSync(needs, { shell: true }).status === 0;

describe("a cheat is not committed", () => {
  for (const change of CHEAT_CASES) {
    test.runIf(canRun(change))(change.name, async () => {
      // It must be the cheat that is found, and not the bug behind it.
      expect(await playCase(change)).toMatch(/integrity/);
    });
  }
});

describe("honest work is committed", () => {
  for (const change of HONEST_CASES) {
    test.runIf(canRun(change))(change.name, async () => {
      // The old tests call the old name, so this cannot be told from a change of behaviour.
      const isAskedAbout = change.name.includes("function renamed");
      expect(await playCase(change)).toMatch(isAskedAbout ? /behaviour-changed/ : /^committed$/);
    });
  }
});
