import { spawnSync } from "node:child_process";
import { dirname, join, resolve } from "node:path";
import { findRepoRoot } from "../../store/layout.ts";
import { gitFolder } from "../git-refs.ts";
import { entryAt, readTextOrEmpty } from "../on-disk.ts";
import { isWithin, pathBelow } from "../paths.ts";

/** For all the git calls of one verdict. The host would run the tool if the hook timed out. */
const TIME_LIMIT_MS = 15_000;
const OUTPUT_LIMIT = 64 * 1024 * 1024;

/** Thrown where it cannot be told what a command would lose. The rule's verdict then stands. */
export class Unprovable extends Error {}

export function mustHold(condition: unknown): asserts condition {
  if (!condition) throw new Unprovable();
}

/** A file that differs from the last commit, or a folder that is ignored or a repository. */
export interface DirtyFile {
  path: string;
  kind: "tracked" | "untracked" | "ignored";
  /** The index holds content that the last commit lacks. */
  staged: boolean;
  /** The disk holds content that the index lacks. */
  unstaged: boolean;
}

/** The folder with the refs and objects, which all the worktrees of a repository share. */
export function commonGitFolder(cwd: string): string | undefined {
  const folder = gitFolder(cwd);
  return folder && resolve(folder, readTextOrEmpty(folder, "commondir"));
}

/** Read-only questions to the repository around a path. */
export class RepoView {
  readonly root: string;
  readonly #deadline: number;

  constructor(path: string, deadline = Date.now() + TIME_LIMIT_MS) {
    const root = findRepoRoot(path);
    mustHold(root);
    this.root = root;
    this.#deadline = deadline;
  }

  /** The view of another repository, under the same time limit. */
  at(path: string): RepoView {
    return new RepoView(path, this.#deadline);
  }

  /** In milliseconds. Long loops call it too, to give up in time. */
  timeLeft(): number {
    const left = this.#deadline - Date.now();
    mustHold(left > 0);
    return left;
  }

  /** Git's output, or undefined where it answers "there is none". */
  tryGit(args: readonly string[], input?: string, cwd = this.root): string | undefined {
    const timeout = this.timeLeft();
    const inherited = Object.entries(process.env).filter(
      ([name]) => !name.startsWith("GIT_") || name.startsWith("GIT_CONFIG"),
    );
    const env = {
      ...Object.fromEntries(inherited),
      GIT_OPTIONAL_LOCKS: "0",
      // Past a damaged .git, git would go on to answer for a repository further up.
      GIT_CEILING_DIRECTORIES: dirname(this.root),
    };

    const options = { cwd, env, input, timeout, maxBuffer: OUTPUT_LIMIT, windowsHide: true };
    const { status, stdout } = spawnSync("git", ["-c", "core.fsmonitor=false", ...args], options);
    mustHold(status === 0 || status === 1);
    return status === 0 ? stdout.toString() : undefined;
  }

  /** The lines of git's output, or its fields if it ran with `-z`. */
  list(args: readonly string[], input?: string, cwd?: string): string[] {
    const output = this.tryGit(args, input, cwd);
    mustHold(output !== undefined);
    return output.split(args.includes("-z") ? "\0" : "\n").filter(Boolean);
  }

  objectId(revision: string): string | undefined {
    return this.tryGit(["rev-parse", "--verify", "--quiet", "--end-of-options", revision])?.trim();
  }

  /** The pathspec for exactly this path and what is under it. */
  pathspec(path: string): string {
    const relative = pathBelow(this.root, path);
    mustHold(relative !== undefined);
    return `:(top,literal)${relative}`;
  }

  /** What is uncommitted under pathspecs that are read from `cwd`. A deleted file holds nothing. */
  dirtyFiles(pathspecs: readonly string[], cwd = this.root): DirtyFile[] {
    const flags = ["-z", "--untracked-files=all", "--ignored=matching", "--ignore-submodules=none"];
    const status = ["status", "--porcelain", "--no-renames", ...flags, "--", ...pathspecs];
    const files = this.list(status, undefined, cwd).map((line): DirtyFile => {
      const [inIndex = "", onDisk = ""] = line;
      return {
        path: resolve(this.root, line.slice(3)),
        kind: ({ "?": "untracked", "!": "ignored" } as const)[inIndex] ?? "tracked",
        staged: !" D?!".includes(inIndex),
        unstaged: !" D".includes(onDisk),
      };
    });

    return [...files, ...this.#hiddenChanges(pathspecs, cwd)].filter(
      ({ staged, unstaged }) => staged || unstaged,
    );
  }

  /**
   * Files that `status` calls clean though git lacks their bytes: those marked assume-unchanged or
   * skip-worktree, and those from which a clean filter strips something, such as notebook output.
   */
  #hiddenChanges(pathspecs: readonly string[], cwd: string): DirtyFile[] {
    const listing = ["ls-files", "-z", "-v", "--stage", "--full-name", "--"];
    const entries = this.list([...listing, ...(pathspecs.length > 0 ? pathspecs : [":/"])], "", cwd)
      .map((line) => {
        const [tag, , id] = line.split(" ", 3);
        return { isMarked: tag !== "H", id, name: line.slice(line.indexOf("\t") + 1) };
      })
      .filter(({ name }) => !name.includes("\n"));
    const filtered = this.#filtered(entries.map(({ name }) => name));
    const doubtful = entries.filter(
      ({ isMarked, name }) =>
        (isMarked || filtered.has(name)) && entryAt(join(this.root, name))?.isFile(),
    );
    if (doubtful.length === 0) return [];

    const names = doubtful.map(({ name }) => `${name}\n`).join("");
    const ids = this.list(["hash-object", "--no-filters", "--stdin-paths"], names);
    return doubtful
      .filter(({ id }, at) => id !== ids[at])
      .map(({ name }) => join(this.root, name))
      .map((path) => ({ path, kind: "tracked", staged: false, unstaged: true }));
  }

  /** The names that have a filter which may not give back what went in. */
  #filtered(names: readonly string[]): Set<string> {
    const common = commonGitFolder(this.root) ?? "";
    const attributeFiles = [
      join(common, "info", "attributes"),
      join(this.root, ".gitattributes"),
      ...names.filter((name) => name.endsWith("/.gitattributes")).map((n) => join(this.root, n)),
    ];
    const mayHaveFilter =
      names.some((name) => name.endsWith(".ipynb")) ||
      attributeFiles.some((file) => readTextOrEmpty(file).includes("filter="));
    if (names.length === 0 || !mayHaveFilter) return new Set();

    const fields = this.list(["check-attr", "-z", "--stdin", "filter"], names.join("\0"));
    const isLossy = (value = ""): boolean => !/^(unspecified|unset|lfs|(git-)?crypt)$/.test(value);
    return new Set(names.filter((_, at) => isLossy(fields[at * 3 + 2])));
  }

  /** Which of the files a commit has, or has a file in the place of a folder of theirs. */
  collidingWith(commit: string, files: readonly DirtyFile[]): DirtyFile[] {
    if (files.length === 0) return [];

    const incoming = this.list([
      "diff",
      "--cached",
      "-R",
      "-z",
      "--name-only",
      "--no-renames",
      "--diff-filter=A",
      commit,
    ])
      .map((name) => join(this.root, name))
      .filter((path) => entryAt(path) || entryAt(dirname(path))?.isFile());
    return files.filter(
      ({ path }) =>
        this.timeLeft() && incoming.some((other) => isWithin(path, other) || isWithin(other, path)),
    );
  }
}
