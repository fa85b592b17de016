import { join } from "node:path";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { clip } from "../../text/phrases.ts";
import { withoutMarkers } from "../marker.ts";
import type { Issue } from "../types.ts";

const VERSION = 1;
const FILE = "open-issues.txt";
const MAX_BODY_LENGTH = 8000;

interface CachedIssues {
  /** The project that they belong to. */
  target: string;
  cachedAt: string;
  issues: Issue[];
  partial?: boolean;
}

export function readCachedIssues(root: string, target: string): CachedIssues | undefined {
  const cached = readRecord<CachedIssues>(statePath(root, "cache", FILE), VERSION);
  return cached?.target === target && Array.isArray(cached.issues) ? cached : undefined;
}

export function cacheIssues(root: string, target: string, open: Issue[], partial?: boolean): void {
  const file = join(ensureStateDir(root, "cache"), FILE);
  // Read only for its check: it throws if a newer Wavegate wrote the file, which must not be
  // replaced.
  readRecord(file, VERSION);

  const issues = open.map((issue) => ({
    ...issue,
    body: clip(withoutMarkers(issue.body), MAX_BODY_LENGTH),
  }));
  writeRecord(file, VERSION, {
    target,
    cachedAt: new Date().toISOString(),
    issues,
    partial,
  } satisfies CachedIssues);
}
