import { existsSync } from "node:fs";
import { FILE_NAMES, isGlob } from "../marks.ts";
import { locate, looksLikeFile } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { type Options, readOptions } from "../shell/options.ts";
import type { Shell } from "../shell/state.ts";
import { skipsHooks } from "./git-hooks.ts";
import { isRefName } from "./git-refs.ts";
import { pushRule } from "./git-remote.ts";

/** For each subcommand, the options that take a value, in the format of `readOptions`. */
const VALUED: Record<string, string> = {
  checkout: "-b -B --orphan",
  switch: "-c -C --create --force-create --orphan",
  restore: "-s --source",
  clean: "-e --exclude",
  stash: "-m --message",
  branch: "-u --set-upstream-to --sort --format",
  push: "-o --push-option --repo",
  commit: "-m --message -F --file -C -c -t --author --date --trailer --fixup --squash -u? -S?",
  merge: "-m --message -F -s -X -S?",
  rebase: "-x --exec -s -X --onto",
};

/** Git accepts an abbreviated long option, such as `--har` for `--hard`. */
const LONG_OPTIONS = [
  "--hard",
  "--force",
  "--delete",
  "--mirror",
  "--no-verify",
  "--discard-changes",
];

function expandAbbreviation(arg: string): string {
  if (arg.length <= 4) return arg;
  return LONG_OPTIONS.find((name) => name.startsWith(arg)) ?? arg;
}

const BRANCH_PREFIX =
  /^(feat(ure)?|(bug|hot)?fix|chore|deps|refactor|release|perf|ci|wip|origin|upstream|dependabot|renovate)\//;

/**
 * `git checkout x` either switches to the branch x or discards the changes to the path x. Telling
 * which can take a look at the repository.
 */
function isPath(word: string, cwd: string): boolean {
  if (/^\.|^:\/$|\/$|\*/.test(word) || isGlob(word) || word.includes(FILE_NAMES)) return true;
  const couldBePath =
    existsSync(locate(cwd, word)) || (looksLikeFile(word) && !BRANCH_PREFIX.test(word));
  return couldBePath && !isRefName(word, cwd);
}

/** Taking one side of a conflict in named files is how a merge is resolved. */
function resolvesConflict({ has, operands }: Options): boolean {
  return has("--ours", "--theirs") && !operands.includes(".");
}

function checkoutDiscards(options: Options, cwd: string): boolean {
  const { has, operands, afterDashes } = options;
  if (has("-f", "--force", "-p", "--patch", "--pathspec-from-file")) return true;
  if (has("-b", "-B", "--orphan", "-t", "--track", "--detach") || resolvesConflict(options)) {
    return false;
  }
  if (afterDashes) return afterDashes.length > 0;
  return operands.length > 1 || operands.some((word) => isPath(word, cwd));
}

/** The id of the rule that the command breaks by discarding work, if any. */
function discardRule(
  { subcommand, cwd, settings }: GitCommand,
  options: Options,
): string | undefined {
  const { has, operands } = options;
  const [first = ""] = operands;
  const forced = has("-f", "--force");

  switch (subcommand) {
    case "reset":
      return has("--hard") ? "git-reset-hard" : undefined;
    case "read-tree":
      return has("--reset") && has("-u") ? "git-reset-hard" : undefined;
    case "checkout":
      return checkoutDiscards(options, cwd) ? "git-discard-changes" : undefined;
    case "checkout-index":
      return forced && !has("--prefix") ? "git-discard-changes" : undefined;
    case "restore": {
      const writesWorktree = has("-W", "--worktree") || !has("-S", "--staged");
      return writesWorktree && !resolvesConflict(options) ? "git-discard-changes" : undefined;
    }
    case "switch":
      return forced || has("--discard-changes") ? "git-discard-changes" : undefined;
    case "submodule":
      return forced && /^(deinit|update)$/.test(first) ? "git-discard-changes" : undefined;
    case "clean": {
      const deletes = forced || settings.some((setting) => /^clean\.requireforce=/i.test(setting));
      return deletes ? "git-clean-force" : undefined;
    }
    case "stash":
      return /^(drop|clear)$/.test(first) ? "git-stash-drop" : undefined;
    case "worktree":
      return first === "remove" && forced ? "git-worktree-force" : undefined;
    case "branch": {
      const forceDeletes = has("-D") || (has("-d", "--delete") && forced);
      return forceDeletes && !has("-r", "--remotes") ? "git-branch-force-delete" : undefined;
    }
    case "update-ref": {
      const deletesBranch = has("-d") && /^(HEAD$|refs\/(heads\/|stash$))/.test(first);
      return deletesBranch ? "git-branch-force-delete" : undefined;
    }
    case "rm":
      return forced && has("-r") && !has("--cached") ? "git-rm-force" : undefined;
    default:
      return undefined;
  }
}

/**
 * The ids of the rules that a git command breaks. A `throwaway` repository is one that the same
 * command created in a temp folder. It has no work to lose, so only its pushes are checked.
 */
export function gitRules(
  git: GitCommand,
  shell: Shell,
  protectedBranches: readonly string[],
  throwaway: boolean,
): string[] {
  const { subcommand, args, cwd } = git;
  const options = readOptions(
    args.map(expandAbbreviation),
    Object.hasOwn(VALUED, subcommand) ? VALUED[subcommand] : "",
  );
  if (
    options.has("--help", "-h", "--dry-run") ||
    (options.has("-n") && /^(clean|push|rm)$/.test(subcommand))
  ) {
    return [];
  }

  const rules: (string | undefined)[] = [];
  if (subcommand === "push") rules.push(pushRule(options, cwd, protectedBranches));
  else if (!throwaway) rules.push(discardRule(git, options));
  if (!throwaway && skipsHooks(git, options, shell)) rules.push("git-skip-hooks");

  return rules.filter((rule) => rule !== undefined);
}
