import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { isPseudoDevice, isScratchPath } from "../../guard/temp-paths.ts";
import type { ShellWrite } from "../../guard/types.ts";
import { coversFolder, mayHoldScopedPath, scopeMatcher } from "../../scope/in-scope.ts";
import { isOffLimits } from "../../scope/off-limits.ts";
import { relativeInside, resolveEntry, resolveTarget } from "../../scope/resolve-target.ts";
import { appendEvents } from "../../session/journal/append.ts";
import type { ActiveTask, SessionView } from "../../session/journal/view.ts";
import { listSome } from "../../text/phrases.ts";
import { toPosixPath } from "../../text/slashes.ts";
import { bestEffort } from "../best-effort.ts";
import type { BoundSession } from "../context.ts";
import { ALLOW, APPROVE, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { claimPath } from "./objections.ts";
import { isOwnSessionFile, judgeOwnFile } from "./own-files.ts";

export interface FileWrite extends ShellWrite {
  viaShell: boolean;
  /** The same command creates the file and removes it again. */
  transient?: boolean;
}

function mayWrite({ scope }: ActiveTask, path: string, { kind, recursive }: FileWrite): boolean {
  if (scopeMatcher(scope)(path)) return true;
  return kind === "mkdir" ? mayHoldScopedPath(scope, path) : recursive && coversFolder(scope, path);
}

const isStream = (path: string): boolean =>
  (path.includes("/dev/") || path.startsWith("/proc/")) && isPseudoDevice(path);

/**
 * Names of caches that any agent may remove. This is narrower than the guard's list of regenerable
 * files, since projects commit lockfiles and generated code.
 */
const isCache = (name: string): boolean =>
  /^(__pycache__|\.\w*cache|\.coverage|\.nyc_output|htmlcov|test-results|playwright-report|\.DS_Store)$|\.(py[co]|py\[co\]|tsbuildinfo)$/.test(
    name,
  );

/**
 * Whether a shell write needs no task: build output, the removal of a cache, or a file that does
 * not outlast the command. A path that a running task owns never counts.
 */
function isUnowned({ view }: BoundSession, path: string, write: FileWrite): boolean {
  if (!write.viaShell) return false;
  const names = path.split("/");
  const isOutput = names.some((name) => view.outputFolders.includes(name));
  const clearsCache = write.kind === "remove" && names.some(isCache);
  const isDisposable = isOutput || ((write.transient || clearsCache) && !isOffLimits(path));
  return isDisposable && !view.active.some((task) => mayWrite(task, path, write));
}

const enforcesScope = ({ enforcement, gates }: SessionView): boolean =>
  enforcement !== "off" && gates?.["path-guard"] !== false;

/**
 * A write of the coordinator's outside its tasks. One that the user asked for joins the session.
 */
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
  if (!enforcesScope(view)) return ALLOW;
  if (view.solo && call.tasks.length > 0) return judgeAgent(call, { session, view }, path);

  const reason = `${path} is in no task of yours. Put the change into the plan as a task, so that it is checked.`;
  return ruleAgainst(view.enforcement === "strict" ? "deny" : "warn", "scope", reason);
}

/** A write of an agent's outside its paths. */
function judgeAgent(
  { root, workRoot, actor, tasks }: ToolCall,
  { session, view }: BoundSession,
  path: string,
): Ruling {
  if (!enforcesScope(view)) return ALLOW;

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

  const advice =
    "If the task cannot be done without it, report `blocked` and name it, as your brief says.";
  // In the task's own worktree the write disturbs no other agent, and it is not merged.
  const onlyWarns = workRoot !== root && view.enforcement === "warn" && !isAbsolute(path);

  return ruleAgainst(
    onlyWarns ? "warn" : "deny",
    "scope",
    `${path} is outside your paths (${listSome(paths)}). ${advice}`,
  );
}

/** Plans never foresee every file, so a task that writes gets one that nobody else has. */
function takeIfFree(
  { actor, tasks, turn }: ToolCall,
  bound: BoundSession,
  path: string,
  { kind, glob, recursive }: FileWrite,
): Ruling | undefined {
  const { view } = bound;
  const [task] = tasks;
  if (view.enforcement !== "warn" || !enforcesScope(view) || glob || recursive) return undefined;
  if (!task || task.paths.length === 0 || actor.kind === "untied") return undefined;
  if (actor.kind === "coordinator" && (view.paused || turn().isUsers)) return undefined;

  // An empty folder is nothing to git. The files that go into it are judged one by one.
  if (kind === "mkdir") return isOffLimits(path) ? undefined : ALLOW;
  if (!claimPath(bound, task.id, path)) return undefined;
  return {
    ...ALLOW,
    ifRun: () =>
      appendEvents(bound.session, [{ type: "paths-taken", task: task.id, paths: [path] }]),
  };
}

/** Checks one write against the caller's paths, after resolving `..`, symlinks and letter case. */
export function judgeScope(call: ToolCall, write: FileWrite): Ruling {
  const { root, workRoot, bound, actor, tasks } = call;
  // This comes before resolving, which would turn /dev/stderr into this process's own stream.
  if (bound && write.viaShell && isStream(toPosixPath(write.path))) return ALLOW;

  const target = write.kind === "remove" ? resolveEntry(write.path) : resolveTarget(write.path);
  if (isOwnSessionFile(call, target)) return write.viaShell ? ALLOW : APPROVE;
  const path = relativeInside(workRoot, target);
  if (path === undefined && workRoot !== root && relativeInside(root, target) !== undefined) {
    return ruleAgainst(
      "deny",
      "scope",
      `This task is isolated. Change the file in your own copy, ${workRoot}.`,
    );
  }

  if (path !== undefined && write.kind !== "mkdir") {
    const ruling = judgeOwnFile(call, path, write);
    if (ruling) return ruling;
  }

  if (!bound) return ALLOW;
  if (write.kind === "mkdir" && existsSync(target)) return ALLOW;
  if (path === undefined) {
    const isFree = actor.kind === "coordinator" || (write.viaShell && isScratchPath(target, root));
    return isFree ? ALLOW : judgeAgent(call, bound, target);
  }
  if (tasks.some((task) => mayWrite(task, path, write)) || isUnowned(bound, path, write)) {
    return ALLOW;
  }

  const taken = takeIfFree(call, bound, path, write);
  if (taken) return taken;

  return actor.kind === "coordinator"
    ? judgeCoordinator(call, bound, path, write)
    : judgeAgent(call, bound, path);
}
