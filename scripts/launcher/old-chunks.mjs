// A process that outlives a rebuild, such as a session's worker, still imports its own build's
// chunks by name.
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const KEPT_MS = 3 * 24 * 60 * 60 * 1000;
/** For each chunk of an earlier build, when it was replaced. */
const RECORD = "old-chunks.json";

/**
 * @param {string} dist
 * @returns {Record<string, number>}
 */
function replacedTimes(dist) {
  try {
    return JSON.parse(readFileSync(join(dist, RECORD), "utf8"));
  } catch {
    return {};
  }
}

/**
 * Copies the old build's chunks into the new one, until they are three days old. Their names are
 * hashes of their content.
 * @param {string} dist
 * @param {string} staging
 */
export function keepOldChunks(dist, staging, now = Date.now()) {
  const from = join(dist, "chunks");
  const to = join(staging, "chunks");
  if (!existsSync(from)) return;

  const times = replacedTimes(dist);
  const kept = readdirSync(from)
    .map((name) => /** @type {const} */ ([name, times[name] ?? now]))
    .filter(([name, replaced]) => now - replaced < KEPT_MS && !existsSync(join(to, name)));
  for (const [name] of kept) copyFileSync(join(from, name), join(to, name));
  writeFileSync(join(staging, RECORD), JSON.stringify(Object.fromEntries(kept)));
}
