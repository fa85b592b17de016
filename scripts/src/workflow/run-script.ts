import { spawn, spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import * as zx from "zx";
import { findProgram } from "../process/find-program.ts";
import { quoteForShell } from "../process/quote-for-shell.ts";
import { guardRefusal } from "../session/guard-refusal.ts";
import { loadState } from "../session/journal/entries.ts";
import type { Session } from "../session/journal/session-files.ts";

/** Runs a workflow's zx script in this process. Each command that it gives to `$` passes the guard. */
export async function runScript(session: Session, file: string): Promise<void> {
  const state = loadState(session);
  const guarded = <Start extends typeof spawn | typeof spawnSync>(start: Start): Start =>
    new Proxy(start, {
      apply(target, self, args: unknown[]) {
        const refusal = guardRefusal(session.root, state, String(args[0]));
        if (refusal) throw new Error(`The guard refuses a command of the script. ${refusal}`);
        return Reflect.apply(target, self, args);
      },
    });

  Object.assign(zx.$, { spawn: guarded(spawn), spawnSync: guarded(spawnSync) });
  if (process.platform === "win32" || !findProgram("bash", session.root)) {
    Object.assign(zx.$, { shell: true, prefix: "", postfix: "", quote: quoteForShell });
  }

  // Node's own fetch stays.
  Object.assign(globalThis, zx, { fetch });
  await import(pathToFileURL(file).href);
}
