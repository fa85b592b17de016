import {
  type Carryover,
  carryoverWrites,
  createWrites,
  evidenceWrites,
} from "../../../scripts/src/tracker/session-writes.ts";

export const CARRYOVER: Carryover = {
  sessionId: "s1",
  taskId: "importer",
  title: "Write the importer",
  reason: "its acceptance failed twice",
  done: "The parser reads plain fields.",
  remaining: ["Quoted fields", "npm test passes"],
  brief: "Read CSV files.",
  failure: "expected 3 rows, got 2",
  parked: {
    ref: "refs/wavegate/s1/importer",
    files: ["src/import.js"],
    restore: "git cherry-pick -n refs/wavegate/s1/importer",
  },
  original: { number: 2, labels: ["priority::low"] },
};

export const EVIDENCE = {
  sessionId: "s1",
  issue: 1,
  commit: "0123abc",
  tasks: [
    { title: "Write the exporter", accept: [{ run: "npm test" }, { says: "Commas are quoted" }] },
  ],
  gate: "passed",
  landed: true,
};

/** The writes of a close that finishes #1 and carries #2 over. */
export function closeWrites() {
  return [...evidenceWrites(EVIDENCE), ...carryoverWrites(CARRYOVER)];
}

export const PULL = {
  sessionId: "s1",
  branch: "csv",
  base: "main",
  title: "Add CSV export",
  body: "Exports CSV.",
  closes: [1],
  draft: true,
};

export function createWrite(key: string, body = "") {
  return createWrites({ key, title: `Issue ${key}`, body, labels: [] });
}
