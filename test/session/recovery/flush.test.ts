import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { expect, onTestFinished, test, vi } from "vitest";
import { appendEvents } from "../../../scripts/src/session/journal/append.ts";
import { scratchDir } from "../../support/scratch.ts";

test.each([
  [{ type: "commit-started", parent: "p" }, 1],
  [{ type: "work-saved", saved: {} }, 1],
  [{ type: "paused" }, 0],
] as const)("%j flushes the journal %i times", (event, times) => {
  const flush = vi.spyOn(fs, "fsyncSync");
  syncBuiltinESMExports();
  onTestFinished(() => {
    flush.mockRestore();
    syncBuiltinESMExports();
  });
  appendEvents({ root: scratchDir(), id: "s" }, [event]);

  expect(flush).toHaveBeenCalledTimes(times);
});
