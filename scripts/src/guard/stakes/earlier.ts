// What the earlier parts of a command have done to the state that git reports now.
import { isGlob, isUnresolved, withoutGlobMarks } from "../marks.ts";
import { isFolder } from "../on-disk.ts";
import { isWithin, locate } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";
import { changesOnlyKnownFiles, findsMoreThanGuessed } from "./programs.ts";
import type { DirtyFile } from "./repo.ts";
import type { ChangeStep, CommandStep } from "./steps.ts";
import { fixedPart } from "./suspects.ts";

/** Subcommands that leave no uncommitted change behind and make no commit unreachable. */
const HARMLESS_GIT =
  /^(status|log|diff|show|blame|grep|fetch|push|clone|init|config|describe|shortlog|reflog|help|version|clean|worktree|ls-\w+|rev-\w+|cat-file|check-\w+|merge-base|for-each-ref|show-ref|diff-tree|cherry|archive|format-patch)$/;

export class EarlierSteps {
  /** A program ran that may have changed any file. */
  ranUnknownProgram = false;
  /** Git brought changes into the tree that cannot be listed beforehand. */
  filledTree = false;
  /** Refs were moved or removed in a way that is not followed. */
  rewroteRefs = false;
  /** Paths are known only approximately from here on. */
  guessedPaths = false;
  /** Files were added to the index, or taken out of it. */
  changedIndex = false;
  changedStash = false;
  prunedRemotes = false;
  /** `find` matches hidden names too. */
  searched = false;
  /** A folder that is not there yet may become a worktree of another repository, or a link to one. */
  mayHaveLinked = false;
  /** A new branch or tag certainly holds the current commit. */
  keptHead = false;
  lastGitCommand: GitCommand | undefined;
  /** Where repositories were cloned from, and the remotes that were added. */
  readonly remotes: string[] = [];
  /** The branch that was switched to. */
  branch: string | undefined;
  /** The branches that got commits, with "" for the one that is checked out now. */
  readonly grown = new Set<string>();
  readonly deletedBranches: string[] = [];
  /** The branches that have certainly been merged, or stashes applied. */
  readonly merged: string[] = [];
  readonly appliedStashes: string[] = [];
  /** Writes that are not known to have been committed or stashed since. */
  writes: ChangeStep[] = [];
  readonly #saves: ((file: DirtyFile, root: string) => boolean)[] = [];
  readonly #added: string[] = [];
  readonly #before: readonly CommandStep[];
  readonly #step: CommandStep;

  constructor(steps: readonly CommandStep[], at: number, step: CommandStep) {
    this.#step = step;
    this.#before = steps.slice(0, at).filter(({ call }) => !call || call !== step.call);
    const removed = steps.flatMap(({ change }) =>
      change?.kind === "delete" ? [fixedPart(change.path)] : [],
    );

    for (const earlier of this.#before) {
      if (earlier.change) this.#followChange(earlier, removed);
      else if (earlier.git) this.#followGit(earlier.git, this.#succeeded(earlier.call));
      else this.#followProgram(earlier.call);
    }
  }

  /** Whether a copy of the file has certainly been made: a commit, a stash or a plain copy. */
  isSaved(file: DirtyFile, root: string): boolean {
    return this.#saves.some((saves) => saves(file, root));
  }

  /** The earlier writes that may lie in a folder, or fill it. */
  writesIn(folder: string): ChangeStep[] {
    return this.writes.filter(({ change }) => {
      const path = fixedPart(change.path);
      const isWide = change.recursive || isGlob(change.path);
      return isUnresolved(path) || isWithin(folder, path) || (isWide && isWithin(path, folder));
    });
  }

  /** Whether an earlier program was given the file, and so may have read it. */
  mentions(path: string): boolean {
    return this.#before.some(
      ({ call, git, cwd }) => !git && call?.args.some((arg) => locate(cwd, arg) === path),
    );
  }

  /**
   * Whether the step runs in `folder` or not at all. `cd` is taken to succeed, which is safe only if
   * the folder is there, or a failure ends the chain.
   */
  hasFolder(folder: string): boolean {
    const changesFolder = this.#before.filter(({ call }) => /^(cd|pushd)$/.test(call?.name ?? ""));
    const makes = ({ change }: CommandStep): boolean =>
      change !== undefined &&
      (change.kind === "mkdir" || change.recursive) &&
      change.kind !== "delete" &&
      isWithin(folder, change.path);
    return (
      isFolder(folder) ||
      this.#before.some(makes) ||
      changesFolder.every(({ call }) => this.#succeeded(call))
    );
  }

  #succeeded(call: ProgramCall | undefined): boolean {
    return this.#step.conditions.some(({ succeeded }) => call && succeeded === call);
  }

  #followProgram(call: ProgramCall): void {
    this.ranUnknownProgram ||= !changesOnlyKnownFiles(call);
    this.mayHaveLinked ||= call.name === "ln" || call.name === "mv";
    this.guessedPaths ||= findsMoreThanGuessed(call);
    this.searched ||= /^(g?find|fd|fdfind|grep|rg)$/.test(call.name);
  }

  #followChange(step: ChangeStep, removed: readonly string[]): void {
    const { kind, path, source } = step.change;
    const isFromGit =
      step.call?.name === "git" && !source && step.change.restoresFrom !== undefined;
    if (kind !== "write" || isFromGit) return;

    this.writes.push(step);
    const isPlainCopy = step.effect === "replaces" && /^(cp|mv)$/.test(step.call?.name ?? "");
    const lasts = !removed.some((folder) => isWithin(folder, path));
    if (source && isPlainCopy && !step.change.recursive && lasts && this.#succeeded(step.call)) {
      this.#saves.push((file) => isWithin(source, file.path));
    }
  }

  #save(cwd: string, covers: (file: DirtyFile) => boolean): void {
    this.#saves.push(
      (file, root) => isWithin(root, cwd) && file.kind !== "ignored" && covers(file),
    );
  }

  #followStash({ args, cwd }: GitCommand, succeeded: boolean): void {
    const { has, operands, afterDashes } = readOptions(args, "-m --message");
    const [action = "push", ...rest] =
      afterDashes?.length === operands.length ? ["push", ...operands] : operands;
    if (/^(list|show|create)$/.test(action)) return;
    if (action === "apply" && succeeded) this.appliedStashes.push(rest[0] ?? "stash@{0}");
    this.changedStash ||= action !== "apply";
    this.filledTree ||= /^(pop|apply|branch)$/.test(action);
    if (!/^(push|save)$/.test(action) || !succeeded || has("-p", "--patch", "-S", "--staged"))
      return;

    const paths = action === "push" ? rest.map((word) => locate(cwd, word)) : [];
    const withUntracked = has("-u", "--include-untracked", "-a", "--all");
    this.#save(
      cwd,
      ({ kind, path }) =>
        (kind === "tracked" || withUntracked) &&
        (paths.length === 0 || paths.some((folder) => isWithin(folder, path))),
    );
  }

  #followCommit({ args, cwd }: GitCommand, succeeded: boolean): void {
    const { has, operands } = readOptions(args, "-m --message -F --file -C -c --author --date");
    this.grown.add(this.branch ?? "");
    if (!succeeded || has("--dry-run", "-p", "--patch")) return;

    const paths = operands.length > 0 ? [] : this.#added.splice(0);
    const named = operands.map((word) => locate(cwd, word));
    const isAdded = (path: string): boolean =>
      paths.some((folder) => folder === "" || isWithin(folder, path));
    this.#save(cwd, ({ kind, path, unstaged }) => {
      if (kind !== "tracked") return isAdded(path);
      if (named.length > 0) return named.some((folder) => isWithin(folder, path));
      return has("-a", "--all") || !unstaged || isAdded(path);
    });
    this.writes = this.writes.filter(({ change }) => !isAdded(change.path));
  }

  #followSwitch({ subcommand, args, cwd }: GitCommand, succeeded: boolean): void {
    const { has, values, operands, afterDashes } = readOptions(args, "-b -B -c -C --create");
    const [created] = values("-b", "-c", "--create");
    const [name = ""] = operands;
    const takesPaths = afterDashes || operands.length > 1 || isFolder(locate(cwd, name));
    if (!created && subcommand === "checkout" && takesPaths) return;

    this.rewroteRefs ||= has("-B", "-C", "--force-create", "--orphan");
    // If the switch may have failed, it is unknown which branch a later command acts on.
    this.branch = succeeded && name !== "-" ? (created ?? name) : "?";
  }

  #followRemote({ subcommand, args, cwd }: GitCommand): void {
    const { operands } = readOptions(args, "-b --branch --depth -o --origin -c -t -m");
    const url = subcommand === "clone" ? operands[0] : operands[2];
    if (url)
      this.remotes.push(subcommand === "clone" && !url.includes(":") ? locate(cwd, url) : url);
  }

  #followGit(git: GitCommand, succeeded: boolean): void {
    const { subcommand, args, cwd } = git;
    const { has, operands } = readOptions(args, "-m -s -X");
    this.prunedRemotes ||=
      /^(fetch|pull|push)$/.test(subcommand) && has("-p", "--prune", "-d", "--delete");
    this.searched ||= subcommand === "ls-files";
    this.mayHaveLinked ||= subcommand === "worktree";
    this.lastGitCommand = git;
    if (subcommand === "clone" || subcommand === "remote") this.#followRemote(git);
    if (HARMLESS_GIT.test(subcommand)) return;

    switch (subcommand) {
      case "stash":
        this.#followStash(git, succeeded);
        break;
      case "add":
        this.changedIndex = true;
        if (!succeeded || has("-p", "--patch", "-N", "-n", "-u", "--update")) break;
        if (operands.length === 0 && has("-A", "--all")) this.#added.push("");
        this.#added.push(...operands.map((word) => withoutGlobMarks(locate(cwd, word))));
        break;
      case "commit":
        this.#followCommit(git, succeeded);
        break;
      case "checkout":
      case "switch":
        this.#followSwitch(git, succeeded);
        break;
      case "merge":
      case "pull":
      case "cherry-pick":
      case "revert":
      case "rebase":
        if (has("--abort")) break;
        // What a pull brings stays on the remote.
        if (subcommand !== "pull") this.grown.add(this.branch ?? "");
        this.rewroteRefs ||= subcommand === "rebase";
        if (has("--squash", "--no-commit", "-n")) this.filledTree = true;
        else if (subcommand === "merge" && succeeded) this.merged.push(...operands);
        break;
      case "restore":
      case "rm":
      case "mv":
        this.changedIndex ||= subcommand !== "restore" || has("-S", "--staged");
        this.filledTree ||= has("--cached");
        break;
      case "reset": {
        const movesBranch = operands.length > 0 && operands[0] !== "HEAD" && args[0] !== "--";
        this.changedIndex ||= !has("--hard");
        this.filledTree ||= movesBranch && !has("--hard");
        this.rewroteRefs ||= movesBranch;
        break;
      }
      case "branch":
      case "tag":
      case "remote":
        if (subcommand === "branch" && has("-d", "-D", "--delete") && !has("-r")) {
          this.deletedBranches.push(...operands);
          this.keptHead = false;
        } else if (subcommand !== "remote" && args.length === 1 && operands.length === 1) {
          this.keptHead ||= succeeded;
        } else {
          this.rewroteRefs ||=
            has("-f", "--force", "-d", "-D", "--delete", "-m", "-M") ||
            /^(remove|rm|prune)$/.test(operands[0] ?? "");
        }
        break;
      default:
        this.filledTree = true;
        this.rewroteRefs = true;
    }
  }
}
