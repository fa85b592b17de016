import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf } from "../../errors/causes.ts";
import { isFreePath } from "../../session/free-paths.ts";
import { sessionPath } from "../../session/journal/session-files.ts";
import { readIfPresent } from "../../store/files.ts";
import type { BoundSession } from "../context.ts";

/**
 * Gives a free path to a task. The view does not show that until the journal is next read, so a
 * file that only one process can create decides between agents that ask at the same moment.
 */
export function claimPath({ session, view }: BoundSession, task: string, path: string): boolean {
  const name = createHash("sha1").update(path.toLowerCase()).digest("hex");
  const file = sessionPath(session, "claims", `${name}.txt`);
  const holder = readIfPresent(file);
  if (holder === task) return true;
  if (holder === "" || view.active.some(({ id }) => id === holder)) return false;
  // A view from an older release does not say which paths are spoken for.
  if (!view.reserved || !isFreePath(session, view.reserved, path)) return false;

  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, task, { flag: holder === undefined ? "wx" : "w" });
    return true;
  } catch (cause) {
    if (codeOf(cause) === "EEXIST") return false;
    throw cause;
  }
}
