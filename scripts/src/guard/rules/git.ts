import type { GitCommand } from "../shell/git-command.ts";
import { checkoutParts, gitOptions } from "../shell/git-options.ts";
import type { Options } from "../shell/options.ts";
import type { Shell } from "../shell/state.ts";
import { skipsHooks } from "./git-hooks.ts";
import { pushRule } from "./git-remote.ts";

/** Taking one side of a conflict in named files is how a merge is resolved. */
function resolvesConflict({ has, operands }: Options): boolean {
  return has("--ours", "--theirs") && !operands.includes(".");
}

function checkoutDiscards(options: Options, cwd: string): boolean {
  if (options.has("-f", "--force", "-p", "--patch", "--pathspec-from-file")) return true;
  return !resolvesConflict(options) && checkoutParts(options, cwd).paths.length > 0;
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
  const { subcommand, cwd } = git;
  const options = gitOptions(git);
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
