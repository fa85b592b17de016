// What a git command that discards work would lose in the repository as it is.
import { basename, join } from "node:path";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { isGlob, isUnresolved, withoutGlobMarks } from "../marks.ts";
import { entryAt } from "../on-disk.ts";
import { locate, pathBelow } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { checkoutParts, gitOptions } from "../shell/git-options.ts";
import type { Options } from "../shell/options.ts";
import type { Loss } from "../types.ts";
import { matchesName } from "../wildcard.ts";
import {
  commitNamed,
  commitsOfWorktree,
  lossOfBranches,
  lossOfReset,
  lossOfStashes,
} from "./commit-losses.ts";
import { type DirtyFile, mustHold, type RepoView, Unprovable } from "./repo.ts";
import { lossOfFiles, NO_LOSS, type Scene, withEarlierWrites, worktreeAt } from "./scene.ts";
import { fixedPart } from "./suspects.ts";

/** The part of the working tree that a command acts on. */
interface Area {
  repo: RepoView;
  dirty: DirtyFile[];
  folders: string[];
}

/** With no words, the whole tree. Git's own `*` crosses folders, so it covers the shell's. */
function areaOf(repo: RepoView, cwd: string, words: readonly string[]): Area {
  const pathspecs = words.map((word) => withoutGlobMarks(word).replaceAll("**/", "*"));
  const folders = words.map((word) =>
    word.startsWith(":") || (/[*?[]/.test(word) && !isGlob(word))
      ? repo.root
      : fixedPart(locate(cwd, word)),
  );
  return {
    repo,
    dirty: repo.dirtyFiles(pathspecs, cwd),
    folders: words.length > 0 ? folders : [repo.root],
  };
}

function lossIn(scene: Scene, { repo, folders }: Area, files: readonly DirtyFile[]): Loss {
  return withEarlierWrites(scene, folders, lossOfFiles(scene, repo, files));
}

/** Writing a commit's files over the index and the disk. */
function lossOfCheckout(scene: Scene, area: Area, revision: string): Loss {
  const { repo, dirty } = area;
  const tracked = dirty.filter(({ kind }) => kind === "tracked");
  const others = dirty.filter(({ kind }) => kind !== "tracked");
  const added = scene.earlier.changedIndex ? others.filter(({ kind }) => kind === "untracked") : [];
  const tree = /^[0-9a-f]{40,64}$/.test(revision) ? revision : commitNamed(scene, repo, revision);
  // A revision that cannot be read yet may have any of the untracked files.
  const replaced = tree
    ? repo.collidingWith(tree, others)
    : others.filter(({ kind }) => kind === "untracked");
  return lossIn(scene, area, [...tracked, ...added, ...replaced]);
}

/** Writing the index's files over the disk. What is staged stays. */
function lossOfRestore(scene: Scene, area: Area): Loss {
  const isLost = ({ kind, unstaged }: DirtyFile): boolean =>
    kind === "tracked" && (unstaged || scene.earlier.changedIndex);
  return lossIn(scene, area, area.dirty.filter(isLost));
}

function lossOfHardReset(scene: Scene, area: Area, revision: string): Loss {
  const files = lossOfCheckout(scene, area, revision);
  if (revision === "HEAD") return files;

  const { commits, isComplete } = lossOfReset(scene, area.repo, revision);
  return { ...files, commits, isComplete: isComplete && files.isComplete };
}

function lossOfClean(scene: Scene, area: Area, { has, values }: Options): Loss {
  const kept = has("-X")
    ? []
    : values("-e", "--exclude").map((glob) => withoutGlobMarks(glob).replace(/\/$/, ""));
  mustHold(!has("-X") || !has("-e", "--exclude"));
  const isKept = (path: string): boolean => {
    const name = pathBelow(area.repo.root, path) ?? "";
    return kept.some((glob) => [name, ...name.split("/")].some((part) => matchesName(glob, part)));
  };
  const isRemoved = ({ kind, staged }: DirtyFile): boolean => {
    if (kind === "ignored") return has("-x", "-X");
    return kind === "untracked" ? !has("-X") : staged && scene.earlier.changedIndex;
  };

  return lossIn(
    scene,
    area,
    area.dirty.filter((file) => isRemoved(file) && !isKept(file.path)),
  );
}

/** Removing a linked worktree, with the ignored files in it. */
export function lossOfWorktree(scene: Scene, path: string): Loss {
  const repo = worktreeAt(scene, path);
  mustHold(repo.root === path && entryAt(join(path, ".git"))?.isFile());
  mustHold(!entryAt(join(path, ".gitmodules")));

  const area = areaOf(repo, path, []);
  return { ...lossIn(scene, area, area.dirty), commits: commitsOfWorktree(scene, repo) };
}

function lossOfNamedWorktree(scene: Scene, repo: RepoView, cwd: string, word: string): Loss {
  const path = resolveTarget(locate(cwd, word));
  if (entryAt(path)) return lossOfWorktree(scene, path);

  // Git also knows a worktree by the end of its path.
  const named = repo
    .list(["worktree", "list", "--porcelain"])
    .find((line) => line.startsWith("worktree ") && basename(line) === basename(word))
    ?.slice("worktree ".length);
  if (named && entryAt(named)) return lossOfWorktree(scene, resolveTarget(named));
  return {
    ...NO_LOSS,
    isComplete: scene.earlier.writesIn(path).length === 0 && scene.earlier.grown.size === 0,
  };
}

export function lossOfGitCommand(scene: Scene, git: GitCommand): Loss {
  const { subcommand, args, cwd } = git;
  const options = gitOptions(git);
  const { has, values, operands } = options;
  mustHold(/^(reset|restore|checkout)$/.test(subcommand) || !args.some(isUnresolved));
  mustHold(!has("--pathspec-from-file", "--recurse-submodules"));
  mustHold(scene.earlier.hasFolder(cwd));

  const repo = worktreeAt(scene, cwd);
  const area = (words: readonly string[] = []): Area =>
    areaOf(repo, cwd, words.some(isUnresolved) ? [] : words);
  switch (subcommand) {
    case "reset":
      return lossOfHardReset(scene, area(), operands[0] ?? "HEAD");
    case "restore": {
      const source = values("-s", "--source")[0] ?? (has("-S", "--staged") ? "HEAD" : undefined);
      return source
        ? lossOfCheckout(scene, area(operands), source)
        : lossOfRestore(scene, area(operands));
    }
    case "checkout":
    case "switch": {
      mustHold(!has("-B", "-C", "--force-create", "--orphan"));
      const { revision, paths } =
        subcommand === "switch"
          ? { revision: operands[0], paths: [] }
          : checkoutParts(options, cwd);
      if (revision === undefined && paths.length > 0) return lossOfRestore(scene, area(paths));
      return lossOfCheckout(scene, area(paths), revision === "-" ? "@{-1}" : (revision ?? "HEAD"));
    }
    case "clean":
      return lossOfClean(scene, area(operands.length > 0 ? operands : ["."]), options);
    case "rm":
      return lossOfCheckout(scene, area(operands), "HEAD");
    case "branch":
      return lossOfBranches(scene, repo, operands.map(withoutGlobMarks));
    case "stash":
      return lossOfStashes(scene, repo, operands);
    case "worktree":
      mustHold(operands.length === 2 && !args.some(isGlob));
      return lossOfNamedWorktree(scene, repo, cwd, operands[1] ?? "");
    default:
      throw new Unprovable();
  }
}
