import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { isScratchPath, isSink } from "../../guard/temp-paths.ts";
import type { ShellWrite } from "../../guard/types.ts";
import { coversFolder, mayHoldScopedPath, scopeMatcher } from "../../scope/in-scope.ts";
import { isOffLimits } from "../../scope/off-limits.ts";
import { relativeInside, resolveEntry, resolveTarget } from "../../scope/resolve-target.ts";
import { appendEvents } from "../../session/journal/append.ts";
import type { ActiveTask } from "../../session/journal/view.ts";
import { listSome } from "../../text/phrases.ts";
import { toPosixPath } from "../../text/slashes.ts";
import { bestEffort } from "../best-effort.ts";
import type { BoundSession } from "../context.ts";
import { ALLOW, APPROVE, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { isOwnSessionFile, judgeOwnFile } from "./own-files.ts";

export interface FileWrite extends ShellWrite {
  viaShell: boolean;
  /** The same command makes the file and takes it away again. */
  fleeting?: boolean;
}

function holds({ scope }: ActiveTask, path: string, { kind, recursive }: FileWrite): boolean {
  if (scopeMatcher(scope)(path)) return true;
  return kind === "mkdir" ? mayHoldScopedPath(scope, path) : recursive && coversFolder(scope, path);
}

const isStream = (path: string): boolean =>
  (path.includes("/dev/") || path.startsWith("/proc/")) && isSink(path);

/** Narrower than what the guard calls regenerable, since projects commit lockfiles and generated code. */
const isCache = (name: string): boolean =>
  /^(__pycache__|\.\w*cache|\.coverage|\.nyc_output|htmlcov|test-results|playwright-report|\.DS_Store)$|\.(py[co]|py\[co\]|tsbuildinfo)$/.test(
    name,
  );

/** Output, caches that are cleared and files that do not outlast the command are nobody's, unless a task has claimed them. */
function isNobodys({ view }: BoundSession, path: string, write: FileWrite): boolean {
  if (!write.viaShell) return false;
  const names = path.split("/");
  const isSpare =
    names.some((name) => view.outputFolders.includes(name)) ||
    ((write.fleeting || (write.kind === "remove" && names.some(isCache))) && !isOffLimits(path));
  return isSpare && !view.active.some((task) => holds(task, path, write));
}

function judgeCoordinator(
  call: ToolCall,
  { session, view }: BoundSession,
  path: string,
  write: FileWrite,
): Ruling {
  if (view.paused) return ALLOW;
  if (call.turn().isUsers) {
    const isOneFile = write.kind !== "mkdir" && !write.glob && !write.recursive;
    return isOneFile
      ? { ...ALLOW, ifRun: () => appendEvents(session, [{ type: "files-adopted", paths: [path] }]) }
      : ALLOW;
  }
  if (view.enforcement === "off" || view.gates?.["path-guard"] === false) return ALLOW;
  if (view.solo && call.tasks.length > 0) return judgeAgent(call, { session, view }, path);

  const reason = `${path} is in no task of yours. Put the change into the plan as a task, so that it is checked.`;
  return ruleAgainst(view.enforcement === "strict" ? "deny" : "warn", "scope", reason);
}

function judgeAgent(
  { root, workRoot, actor, tasks }: ToolCall,
  { session, view }: BoundSession,
  path: string,
): Ruling {
  if (view.enforcement === "off" || view.gates?.["path-guard"] === false) return ALLOW;

  const task = actor.kind === "worker" ? actor.task : null;
  if (tasks.length === 0) {
    return ruleAgainst(
      "deny",
      "scope",
      `Task ${task} has ended, so it may change nothing more. End your turn.`,
    );
  }

  bestEffort(() => appendEvents(session, [{ type: "write-refused", task, path }]));
  const paths = tasks.flatMap((own) => own.paths);
  if (paths.length === 0) {
    return ruleAgainst(
      "deny",
      "scope",
      `${path} may not be written: this task only reads. Put what you found in your report.`,
    );
  }

  const way =
    "If the task cannot be done without it, report `blocked` and name it with --path, as your brief says.";
  // In a tree of its own the write harms nobody, and it is not merged.
  const mayPass = workRoot !== root && view.enforcement === "warn" && !isAbsolute(path);

  return ruleAgainst(
    mayPass ? "warn" : "deny",
    "scope",
    `${path} is outside your paths (${listSome(paths)}). ${way}`,
  );
}

/** Holds one write to the caller's own paths, wherever `..`, symlinks and letter case make it land. */
export function judgeScope(call: ToolCall, write: FileWrite): Ruling {
  const { root, workRoot, bound, actor, tasks } = call;
  // Resolved, /dev/stderr would be this process's own, not the command's.
  if (bound && write.viaShell && isStream(toPosixPath(write.path))) return ALLOW;

  const target = write.kind === "remove" ? resolveEntry(write.path) : resolveTarget(write.path);
  if (isOwnSessionFile(call, target)) return write.viaShell ? ALLOW : APPROVE;
  if (workRoot !== root && relativeInside(root, target) !== undefined) {
    return ruleAgainst(
      "deny",
      "scope",
      `This task is isolated. Change the file in your own copy, ${workRoot}.`,
    );
  }

  const path = relativeInside(workRoot, target);
  const own =
    path === undefined || write.kind === "mkdir" ? undefined : judgeOwnFile(call, path, write);
  if (own || !bound) return own ?? ALLOW;
  if (write.kind === "mkdir" && existsSync(target)) return ALLOW;
  if (path === undefined) {
    const isFree = actor.kind === "coordinator" || (write.viaShell && isScratchPath(target, root));
    return isFree ? ALLOW : judgeAgent(call, bound, target);
  }
  if (tasks.some((task) => holds(task, path, write)) || isNobodys(bound, path, write)) return ALLOW;

  return actor.kind === "coordinator"
    ? judgeCoordinator(call, bound, path, write)
    : judgeAgent(call, bound, path);
}
