// The rulings on what a call writes: the guard's verdict and the caller's scope, both of which give
// way to an agent that takes back its own change.
import { join } from "node:path";
import { judgeWrite } from "../../guard/judge-write.ts";
import type { CommandJudgement } from "../../guard/judgement.ts";
import { lastName, pathBelow } from "../../guard/paths.ts";
import type { GuardVerdict, ShellWrite } from "../../guard/types.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { ALLOW, type Ruling, type ToolCall } from "./call.ts";
import type { Guard } from "./guard-rules.ts";
import { ownChangesOf } from "./own-changes.ts";
import { noteOwnWrites } from "./own-writes.ts";
import { type FileWrite, judgeScope } from "./scope-rules.ts";
import { judgeSettingsWrite } from "./settings-rules.ts";

/** A quick test, since only these files are worth loading the settings' readers for. */
function holdsSettings({ root }: ToolCall, { path, kind }: ShellWrite): boolean {
  const name = lastName(path).toLowerCase();
  if (kind === "mkdir") return false;
  if (name.startsWith("settings.")) return /\.claude[\\/]settings(\.local)?\.json$/i.test(path);

  const { SO_CONFIG_FILE } = process.env;
  if (SO_CONFIG_FILE && lastName(SO_CONFIG_FILE).toLowerCase() === name) return true;
  if (!name.endsWith(".md")) return false;

  const target = resolveTarget(path);
  return ["CLAUDE.md", "AGENTS.md", ".claude/CLAUDE.md"].some(
    (file) => resolveTarget(join(root, file)) === target,
  );
}

/** Whether it is worth asking git if a write takes back a change. */
function mayUndo(call: ToolCall, write: FileWrite, verdict: GuardVerdict): boolean {
  const name = pathBelow(call.workRoot, write.path);
  const takesBack = !write.viaShell || write.kind === "remove" || write.restoresFrom !== undefined;
  if (!name || !takesBack || write.glob || write.transient) return false;

  const isOutput = name.split("/").some((part) => call.bound?.view.outputFolders.includes(part));
  const isHeld = call.tasks.some(({ scope }) => scopeMatcher(scope)(name));
  return verdict.decision !== "allow" || !(isOutput || isHeld);
}

/** Tells a refused agent how to take back what it has already changed. */
function withUndoAdvice(call: ToolCall, ruling: Ruling, files: readonly string[]): Ruling {
  if (ruling.decision !== "deny" || call.tasks.length === 0) return ruling;

  const own = ownChangesOf(call);
  const commands = files.slice(0, 3).flatMap((file) => own.undoCommand(file) ?? []);
  // Git cannot say who changed a file, and the user may be editing too.
  const advice = `Leave a change that is not yours. To undo one of your own, made since your task began: ${commands.join(" && ")}`;
  return commands.length > 0 ? { ...ruling, reason: `${ruling.reason} ${advice}` } : ruling;
}

function judgeWrites(
  call: ToolCall,
  guard: Guard,
  verdict: GuardVerdict,
  writes: readonly FileWrite[],
  shell?: CommandJudgement,
): Ruling[] {
  const hasTask = call.tasks.length > 0;
  const undoing = writes.filter(
    (write) => hasTask && mayUndo(call, write, verdict) && ownChangesOf(call).undoes(write),
  );
  const objection = verdict.decision === "allow" ? undefined : verdict;
  const isOwn =
    hasTask &&
    (undoing.length > 0 || objection?.loss !== undefined) &&
    ownChangesOf(call).mayDiscard(
      objection,
      undoing.map(({ path }) => path),
    );

  const others = isOwn ? writes.filter((write) => !undoing.includes(write)) : writes;
  return [
    isOwn ? ALLOW : withUndoAdvice(call, guard.apply(verdict), objection?.loss?.files ?? []),
    ...others.map((write) => withUndoAdvice(call, judgeScope(call, write), [write.path])),
    ...others
      .filter((write) => holdsSettings(call, write))
      .map(({ path }) => judgeSettingsWrite(call, path, shell)),
  ];
}

export function judgeCommandWrites(
  call: ToolCall,
  guard: Guard,
  shell: CommandJudgement,
): Ruling[] {
  const { verdict, writes, transient, steps } = shell;
  const fileWrites = writes.map((write) => ({
    ...write,
    viaShell: true,
    transient: transient.has(write.path),
  }));
  // What is moved to a new name is still whoever's it was.
  const written = steps.flatMap(({ change, call }) =>
    change?.kind === "write" && call?.name !== "mv" && call?.name !== "git" ? [change.path] : [],
  );

  return [
    ...judgeWrites(call, guard, verdict, fileWrites, shell),
    { ...ALLOW, ifRun: () => noteOwnWrites(call, written) },
  ];
}

export function judgeToolWrite(call: ToolCall, guard: Guard, path: string): Ruling[] {
  const write = { path, glob: false, kind: "write", recursive: false, viaShell: false } as const;
  return [
    ...judgeWrites(call, guard, judgeWrite(path, guard.context), [write]),
    { ...ALLOW, ifRun: () => noteOwnWrites(call, [path]) },
  ];
}
