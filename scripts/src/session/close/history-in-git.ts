import { rmSync } from "node:fs";
import { join } from "node:path";
import type { SessionConfig } from "../../config/session-config.ts";
import { gitLines } from "../../git/git.ts";
import { metricsPath } from "../../learning/metrics-files.ts";
import { listIfPresent, readIfPresent, writeAtomic } from "../../store/files.ts";
import { METRICS_DIR } from "../../store/layout.ts";

/** Decisions on findings are no history: they are the user's to commit. */
const IGNORE_HISTORY =
  "# To share this history, set commit-history: true in Session Config.\n*\n!discovery.jsonl\n";

/** Whether the repository tracks the history already, or asks for that. */
export async function commitsHistory(root: string, config: SessionConfig): Promise<boolean> {
  if (config["commit-history"]) return true;
  if (/^!.*\.orchestrator\/metrics/m.test(readIfPresent(join(root, ".gitignore")) ?? ""))
    return true;
  return (
    (
      await gitLines(root, [
        "ls-files",
        "--",
        `${METRICS_DIR}/sessions.jsonl`,
        `${METRICS_DIR}/learnings.jsonl`,
      ])
    ).length > 0
  );
}

/** Hides the history from git or stops hiding it, and says whether it is to be committed. */
export async function placeHistory(root: string, config: SessionConfig): Promise<boolean> {
  const file = metricsPath(root, ".gitignore");
  const present = readIfPresent(file);
  const commits = await commitsHistory(root, config);

  if (commits && present === IGNORE_HISTORY) rmSync(file);
  if (!commits && !present && listIfPresent(join(root, METRICS_DIR)).length > 0)
    writeAtomic(file, IGNORE_HISTORY);
  return commits;
}
