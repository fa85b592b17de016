// What deleting or overwriting files would lose.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { resolveEntry, resolveTarget } from "../../scope/resolve-target.ts";
import { isGlob, isUnresolved, withoutGlobMarks } from "../marks.ts";
import { entryAt, isFolder } from "../on-disk.ts";
import { isWithin, pathBelow } from "../paths.ts";
import { isRegenerable } from "../rules/regenerable.ts";
import { readOptions } from "../shell/options.ts";
import type { Loss } from "../types.ts";
import { matchesName } from "../wildcard.ts";
import { expandGlob, namesIn } from "./expand-glob.ts";
import { lossOfWorktree } from "./git-losses.ts";
import { type DirtyFile, mustHold, type RepoView } from "./repo.ts";
import {
  lossOfFiles,
  NO_LOSS,
  overlapsAny,
  type Scene,
  withEarlierWrites,
  worktreeAt,
} from "./scene.ts";
import type { ChangeStep } from "./steps.ts";
import { fixedPart, isRunOutput, unpacks } from "./suspects.ts";
import { unpackedOver } from "./unpacked.ts";

const COMPARED_UP_TO = 8 * 1024 * 1024;

/** The entries on disk that a deletion removes. */
function deletedEntries({ earlier }: Scene, { change }: ChangeStep): string[] {
  const slash = change.word.endsWith("/") ? "/" : "";
  return expandGlob(change.path, earlier.searched)
    .map((path) => resolveEntry(path + slash))
    .filter((path) => (change.recursive || !entryAt(path)?.isDirectory()) && entryAt(path));
}

const withParents = (path: string): string[] =>
  dirname(path) === path ? [path] : [path, ...withParents(dirname(path))];

/** The dirty files at or under the paths. A path inside an ignored folder stands for itself. */
function dirtyAmong(repo: RepoView, folder: string, paths: readonly string[]): DirtyFile[] {
  const dirty = new Map(repo.dirtyFiles([repo.pathspec(folder)]).map((file) => [file.path, file]));
  const wanted = new Set(paths);
  const under = [...dirty.values()].filter(({ path }) =>
    withParents(path).some((each) => wanted.has(each)),
  );
  const inside = paths.flatMap((path) => {
    const holder = withParents(dirname(path))
      .map((each) => dirty.get(each))
      .find(Boolean);
    return holder ? [{ ...holder, path }] : [];
  });
  return [...under, ...inside];
}

const isEmptyTree = (path: string): boolean =>
  Boolean(entryAt(path)?.isDirectory()) &&
  namesIn(path).every((name) => isEmptyTree(join(path, name)));

/** A submodule's own ignored files and unpushed commits show in no status of the project's. */
const holdsSubmodule = (repo: RepoView, paths: readonly string[]): boolean =>
  Boolean(entryAt(join(repo.root, ".gitmodules"))) &&
  repo
    .list(["ls-files", "-z", "--stage"])
    .some(
      (line) =>
        line.startsWith("160000") &&
        overlapsAny(paths, join(repo.root, line.slice(line.indexOf("\t") + 1))),
    );

/** The whole loss of a recursive deletion in the project. */
export function lossOfTree(scene: Scene, step: ChangeStep): Loss {
  const { context, earlier } = scene;
  const { path: marked, word } = step.change;
  const isLinkItself = !isGlob(marked) && !word.endsWith("/");
  const folder = (isLinkItself ? resolveEntry : resolveTarget)(fixedPart(marked));
  const inside = pathBelow(context.root, folder);
  mustHold(
    inside !== undefined &&
      earlier.hasFolder(step.cwd) &&
      !/(^|\/)\.\.(\/|$)/.test(word.replace(/^(\.\.\/)+/, "")),
  );
  // Emptying the whole project is never routine, even if git could refill it.
  mustHold(inside !== "" || /\w/.test(pathBelow(folder, withoutGlobMarks(marked)) ?? ""));

  const paths = deletedEntries(scene, step).filter((path) => !isEmptyTree(path));
  const isInGitFolder = (path: string): boolean =>
    /(^|\/)\.git(\/|$)/i.test(pathBelow(context.root, path) ?? ".git");
  mustHold(![folder, ...paths].some(isInGitFolder));
  if (paths.includes(folder) && entryAt(join(folder, ".git"))) return lossOfWorktree(scene, folder);

  const repo = worktreeAt(scene, folder);
  const loss = lossOfFiles(scene, repo, dirtyAmong(repo, folder, paths));
  if (paths.length > 0) {
    return withEarlierWrites(scene, [folder], {
      ...loss,
      isComplete: loss.isComplete && !holdsSubmodule(repo, paths),
    });
  }

  // What the command itself puts into an empty place was nobody's work, unless it is moved there.
  const isMovedIn = ({ call, change }: ChangeStep): boolean =>
    change.source !== undefined && (call?.name !== "cp" || call.args.includes("-s"));
  return {
    ...NO_LOSS,
    isComplete: !earlier.filledTree && !earlier.writesIn(folder).some(isMovedIn),
  };
}

/** Somebody else's uncommitted files among those that a glob or a folder of output takes. */
export function usersWorkDeleted(scene: Scene, step: ChangeStep): Loss {
  const { context } = scene;
  const folder = resolveTarget(fixedPart(step.change.path));
  const paths = deletedEntries(scene, step);
  if (paths.length === 0) return NO_LOSS;
  if (!isWithin(context.root, folder)) {
    return { ...NO_LOSS, files: paths.filter((path) => !isRegenerable(path, context)) };
  }

  const repo = worktreeAt(scene, folder);
  // A build rewrites the output that a project commits, so changes to that are nobody's work.
  const asOutput = (file: DirtyFile): DirtyFile =>
    /(^|\/)dist\//.test(pathBelow(repo.root, file.path) ?? "")
      ? { ...file, kind: "untracked" }
      : file;
  const files = dirtyAmong(repo, folder, paths)
    .filter(({ kind, path }) => kind === "tracked" || !isRunOutput(path))
    .filter(({ path }) => !context.isOwnWork?.(path, true));
  return lossOfFiles(scene, repo, files.map(asOutput));
}

function haveSameBytes(one: string, other: string): boolean {
  const [first, second] = [entryAt(one), entryAt(other)];
  if (!first?.isFile() || !second?.isFile() || first.size !== second.size) return false;
  return first.size < COMPARED_UP_TO && readFileSync(one).equals(readFileSync(other));
}

/** Whether a copy from `source` onto `target` replaces `file`, which is at or under the target. */
function copyReplaces({ call }: ChangeStep, source: string, target: string, file: string): boolean {
  const below = pathBelow(target, file);
  if (below === undefined) return false;

  const from = join(source, below);
  const { has, values } = readOptions(call?.args ?? [], "--exclude");
  const isExcluded = values("--exclude")
    .map((glob) => withoutGlobMarks(glob).replace(/^\/|\/$/g, ""))
    .some(
      (glob) =>
        `${below}/`.startsWith(`${glob}/`) ||
        below.split("/").some((name) => matchesName(glob, name)),
    );
  const isOlder = (entryAt(from)?.mtimeMs ?? Infinity) <= (entryAt(file)?.mtimeMs ?? 0);

  return (
    entryAt(from) !== undefined &&
    !isExcluded &&
    !(has("-u", "--update") && isOlder) &&
    !haveSameBytes(from, file)
  );
}

/** Tells which files a redirect, a download or a copy replaces. */
function replacedBy(step: ChangeStep): (file: DirtyFile) => boolean {
  const { path, source, recursive } = step.change;
  const isUnreadable = source === undefined || !entryAt(fixedPart(source));
  if (isUnreadable) {
    // A folder that cannot be read yet, such as a fresh clone, is taken to have the tracked files.
    const targets = expandGlob(path, false).map(resolveTarget);
    return (file) =>
      targets.includes(file.path) ||
      (recursive &&
        file.kind === "tracked" &&
        targets.some((target) => isWithin(target, file.path)));
  }

  const copies = expandGlob(source, false).map((from) => ({
    from,
    to: resolveTarget(isGlob(path) ? join(dirname(path), basename(from)) : path),
  }));
  return (file) => copies.some(({ from, to }) => copyReplaces(step, from, to, file.path));
}

/** Somebody else's uncommitted changes that a redirect or a copy writes over. */
export function usersWorkOverwritten(scene: Scene, step: ChangeStep): Loss {
  const { context, earlier } = scene;
  const { path, source } = step.change;
  if (step.conditions.some(({ absent }) => absent === path)) return NO_LOSS;

  // `sed … f > tmp && mv tmp f` is an edit, which keeps what it does not change.
  const isEdit = source && earlier.writesIn(source).length > 0 && earlier.mentions(path);
  if (isEdit) return NO_LOSS;

  const folder = resolveTarget(fixedPart(path));
  const repo = worktreeAt(scene, folder);
  const atRisk = repo
    .dirtyFiles([repo.pathspec(folder)])
    .filter(
      ({ kind, path: file }) =>
        kind !== "ignored" && !context.isOwnWork?.(file, step.reverts ?? false),
    );
  if (atRisk.length === 0) return NO_LOSS;

  const isWholeArchive = unpacks(step) && isGlob(path);
  const isReplaced = isWholeArchive ? unpackedOver(scene, step, folder) : replacedBy(step);
  const files = atRisk.filter((file) => repo.timeLeft() && isReplaced(file));
  return lossOfFiles(scene, repo, files);
}

/** Writing or deleting a file whose name says that it holds secrets. */
export function lossOfSecret(scene: Scene, step: ChangeStep): Loss {
  const { context, earlier } = scene;
  const { path: marked, kind } = step.change;
  mustHold(!isUnresolved(marked) && earlier.hasFolder(step.cwd));
  const folder = resolveTarget(fixedPart(marked));
  mustHold(
    isWithin(context.root, folder) && isWithin(context.root, resolveEntry(fixedPart(marked))),
  );

  const repo = worktreeAt(scene, folder);
  const paths = expandGlob(marked, true).map(resolveTarget);
  const dirty = dirtyAmong(repo, folder, paths);
  const isUntouched =
    kind === "write" &&
    ((step.effect === "keeps" && context.dialect !== "powershell") ||
      step.conditions.some(({ absent }) => absent === marked));
  if (isUntouched) return NO_LOSS;

  mustHold(!isGlob(marked) || kind !== "write");
  mustHold(paths.every((path) => !isFolder(path) && isWithin(context.root, path)));
  // An untracked file is never the agent's own: the user may have filled in the real values.
  const lost = dirty.filter(
    (file) => file.kind !== "tracked" || !context.isOwnWork?.(file.path, false),
  );
  const isMovedIn = earlier
    .writesIn(folder)
    .some(({ call }) => /^(mv|ln|git)$/.test(call?.name ?? ""));
  return {
    ...NO_LOSS,
    files: lost.map(({ path }) => path),
    ignored: lost.filter((file) => file.kind === "ignored").map(({ path }) => path),
    isComplete: !isMovedIn && !earlier.filledTree,
  };
}
