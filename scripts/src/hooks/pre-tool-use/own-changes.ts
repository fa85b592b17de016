// In a session, what a task's agent may discard: its own changes, in its paths or astray.
import { readFileSync } from "node:fs";
import { userFileMatcher } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { sumOfLosses } from "../../guard/loss.ts";
import { entryAt } from "../../guard/on-disk.ts";
import { pathBelow } from "../../guard/paths.ts";
import { mustHold, RepoView } from "../../guard/stakes/repo.ts";
import { NO_LOSS } from "../../guard/stakes/scene.ts";
import type { Objection, ShellWrite } from "../../guard/types.ts";
import { quotePosix } from "../../process/quote.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { mayHoldScopedPath, scopeMatcher } from "../../scope/in-scope.ts";
import { resolveEntry } from "../../scope/resolve-target.ts";
import { loadState } from "../../session/journal/entries.ts";
import { isRecordPath } from "../../store/layout.ts";
import type { ToolCall } from "./call.ts";
import { textAfterTool } from "./edited-text.ts";
import { saveFilesAtStake } from "./guard-snapshot.ts";

/** The rules that stop a discard of files, and of nothing else. */
const DISCARD_RULES =
  /^(git-discard-changes|git-clean-force|git-rm-force|recursive-delete|glob-delete|overwrite-changes)$/;

export interface OwnChanges {
  /** Whether the file is in the caller's paths, and holds nothing uncommitted of the user's. */
  mayReplace(file: string): boolean;
  /** Whether a write puts a path back as it was when the caller's task began. */
  undoes(write: ShellWrite): boolean;
  /**
   * Whether all that a call discards, by the guard's objection and in the `undone` paths, is the
   * caller's own and is now in a snapshot.
   */
  mayDiscard(objection: Objection | undefined, undone: readonly string[]): boolean;
  /** The command that undoes the caller's change to a file, if it has made one. */
  undoCommand(file: string): string | undefined;
}

/** Whether somebody else may have changed the path since the task began. */
function isShared(state: SessionState, own: TaskState, name: string): boolean {
  const began = own.start?.entry ?? 0;
  const mayHaveWritten = ({ task, start, end }: TaskState): boolean => {
    if (task.id === own.task.id || !start || (end && end.entry <= began)) return false;
    const scope = compileScope(task.writes, state.pinned.ignoreCase);
    return scopeMatcher(scope)(name) || mayHoldScopedPath(scope, name);
  };
  return state.ownership.adopted.has(name) || [...state.tasks.values()].some(mayHaveWritten);
}

/** Whatever goes wrong, nothing was proved, and the call's other rulings stand. */
function provedOr<T>(fallback: T, prove: () => T): T {
  try {
    return prove();
  } catch {
    return fallback;
  }
}

export function ownChangesOf(call: ToolCall): OwnChanges {
  const { bound, tasks, workRoot, root, payload } = call;
  let loaded: SessionState | undefined;
  const state = (): SessionState => {
    mustHold(bound);
    loaded ??= loadState(bound.session);
    return loaded;
  };

  const repo = (): RepoView => new RepoView(workRoot);
  const taskHolding = (name: string) => tasks.find(({ scope }) => scopeMatcher(scope)(name));

  /** The file's name in the repository, and the tree that the caller's task began with. */
  function startOf(file: string): { name: string; tree: string } {
    const name = pathBelow(workRoot, resolveEntry(file));
    mustHold(name && !isRecordPath(`${name}/`) && !/^\.git(\/|$)/.test(name));
    const entry = state().tasks.get((taskHolding(name) ?? tasks[0])?.id ?? "");
    const isIsolated = workRoot !== root;
    const tree = isIsolated ? entry?.worktree?.base : entry?.start?.tree;
    mustHold(entry && tree && (isIsolated || !isShared(state(), entry, name)));
    return { name, tree };
  }

  const idIn = (revision: string, name: string): string | undefined =>
    repo().objectId(`${revision}:${name}`);
  const idOfText = (name: string, text: string): string | undefined =>
    repo().list(["hash-object", "--stdin", `--path=${name}`], text)[0];

  function undoes({ path, glob, kind, restoresFrom }: ShellWrite): boolean {
    mustHold(!glob && kind !== "mkdir");
    const { name, tree } = startOf(path);
    const atStart = idIn(tree, name);
    if (kind === "remove") {
      // Formatters and generators make no links, and an agent's own `ln` would have been refused.
      mustHold(!entryAt(path)?.isSymbolicLink());
      // An ignored file is in no tree, and may have been there all along.
      const dirty = repo().dirtyFiles([repo().pathspec(resolveEntry(path))]);
      return (
        !atStart &&
        dirty.length > 0 &&
        dirty.every((file) => file.kind !== "ignored") &&
        !idIn("HEAD", name)
      );
    }

    mustHold(atStart && !entryAt(path)?.isDirectory());
    if (restoresFrom !== undefined) return idIn(restoresFrom, name) === atStart;
    const text = textAfterTool(payload, path);
    return text !== undefined && idOfText(name, text) === atStart;
  }

  function mayDiscard(objection: Objection | undefined, undone: readonly string[]): boolean {
    const all = objection ? [objection, ...(objection.others ?? [])] : [];
    const undoneFiles = { ...NO_LOSS, files: undone.map(resolveEntry) };
    const loss = sumOfLosses([undoneFiles, ...all.map((each) => each.loss)]) ?? NO_LOSS;
    mustHold(all.every(({ rule, loss }) => DISCARD_RULES.test(rule) && loss));
    mustHold(loss.isComplete && loss.commits.length === 0 && loss.ignored.length === 0);

    // Files that differed from the last commit before the task began hold somebody else's work.
    const earlierWork = new Map<string, Set<string>>();
    for (const file of loss.files) {
      if (undone.some((path) => pathBelow(resolveEntry(path), file) !== undefined)) continue;
      const { name, tree } = startOf(file);
      const changed =
        earlierWork.get(tree) ??
        new Set(repo().list(["diff-tree", "-r", "-z", "--name-only", "HEAD", tree]));
      earlierWork.set(tree, changed);
      mustHold(taskHolding(name) && !changed.has(name));
    }

    const { waysBack, unsaved } = saveFilesAtStake(workRoot, "before-discard", loss);
    return waysBack.length > 0 && unsaved.length === 0;
  }

  function undoCommand(file: string): string | undefined {
    const { name, tree } = startOf(file);
    const atStart = idIn(tree, name);
    const path = quotePosix(resolveEntry(file));
    if (!atStart)
      return undoes({ path: file, glob: false, kind: "remove", recursive: false })
        ? `rm ${path}`
        : undefined;

    const isChanged = !entryAt(file) || idOfText(name, readFileSync(file, "utf8")) !== atStart;
    return isChanged ? `git restore --source=${tree} -- ${path}` : undefined;
  }

  return {
    mayReplace: (file) =>
      provedOr(false, () => {
        const name = pathBelow(workRoot, file) ?? "";
        return taskHolding(name) !== undefined && !userFileMatcher(state())(name);
      }),
    undoes: (write) => provedOr(false, () => undoes(write)),
    mayDiscard: (objection, undone) => provedOr(false, () => mayDiscard(objection, undone)),
    undoCommand: (file) => provedOr(undefined, () => undoCommand(file)),
  };
}
