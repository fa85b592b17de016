import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent } from "../store/files.ts";
import { METRICS_DIR } from "../store/layout.ts";

export const metricsPath = (root: string, name: string): string => join(root, METRICS_DIR, name);

/** Makes git keep the lines of both sides, so that two branches' records never conflict. */
export function ensureUnionMerge(root: string): void {
  const file = metricsPath(root, ".gitattributes");
  const text = readIfPresent(file) ?? "";
  if (/^\*\.jsonl\s.*\bmerge=union\b/m.test(text)) return;

  const lineEnd = text === "" || text.endsWith("\n") ? "" : "\n";
  mkdirSync(join(root, METRICS_DIR), { recursive: true });
  appendFileSync(file, `${lineEnd}*.jsonl merge=union\n`);
}
