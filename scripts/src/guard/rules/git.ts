import { existsSync } from "node:fs";
import { FILE_NAMES, isGlob } from "../marks.ts";
import { locate, looksLikeFile } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { type Options, readOptions } from "../shell/options.ts";
import type { Shell } from "../shell/state.ts";
import { skipsHooks } from "./git-hooks.ts";
import { isRefName } from "./git-refs.ts";
import { pushRule } from "./git-remote.ts";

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

/** Git takes the start of a long option for the whole. */
const LONG_OPTIONS = [
  "--hard",
  "--force",
  "--delete",
  "--mirror",
  "--no-verify",
  "--discard-changes",
];
const inFull = (arg: string): string =>
  (arg.length > 4 && LONG_OPTIONS.find((name) => name.startsWith(arg))) || arg;

const BRANCH_PREFIX =
  /^(feat(ure)?|(bug|hot)?fix|chore|deps|refactor|release|perf|ci|wip|origin|upstream|dependabot|renovate)\//;

/** `git checkout x` switches to a branch or discards a path, and only the repository knows which. */
function isPath(word: string, cwd: string): boolean {
  if (/^\.|^:\/$|\/$|\*/.test(word) || isGlob(word) || word.includes(FILE_NAMES)) return true;
  const couldBe =
    existsSync(locate(cwd, word)) || (looksLikeFile(word) && !BRANCH_PREFIX.test(word));
  return couldBe && !isRefName(word, cwd);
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

function discardRule({ subcommand, cwd, settings }: GitCommand, options: Options): string | false {
  const { has, operands } = options;
  const forced = has("-f", "--force");
  switch (subcommand) {
    case "reset":
      return has("--hard") && "git-reset-hard";
    case "read-tree":
      return has("--reset") && has("-u") && "git-reset-hard";
    case "checkout":
      return checkoutDiscards(options, cwd) && "git-discard-changes";
    case "checkout-index":
      return forced && !has("--prefix") && "git-discard-changes";
    case "restore":
      return (
        (has("-W", "--worktree") || !has("-S", "--staged")) &&
        !resolvesConflict(options) &&
        "git-discard-changes"
      );
    case "switch":
      return (forced || has("--discard-changes")) && "git-discard-changes";
    case "submodule":
      return forced && /^(deinit|update)$/.test(operands[0] ?? "") && "git-discard-changes";
    case "clean":
      return (
        (forced || settings.some((setting) => /^clean\.requireforce=/i.test(setting))) &&
        "git-clean-force"
      );
    case "stash":
      return /^(drop|clear)$/.test(operands[0] ?? "") && "git-stash-drop";
    case "worktree":
      return operands[0] === "remove" && forced && "git-worktree-force";
    case "branch":
      return (
        (has("-D") || (has("-d", "--delete") && forced)) &&
        !has("-r", "--remotes") &&
        "git-branch-force-delete"
      );
    case "update-ref":
      return (
        has("-d") &&
        /^(HEAD$|refs\/(heads\/|stash$))/.test(operands[0] ?? "") &&
        "git-branch-force-delete"
      );
    case "rm":
      return forced && has("-r") && !has("--cached") && "git-rm-force";
    default:
      return false;
  }
}

/** The ids of the rules that a git command breaks. In a throwaway repository there is no work to discard. */
export function gitRules(
  git: GitCommand,
  shell: Shell,
  protectedBranches: readonly string[],
  throwaway: boolean,
): string[] {
  const { subcommand, args, cwd } = git;
  const options = readOptions(
    args.map(inFull),
    Object.hasOwn(VALUED, subcommand) ? VALUED[subcommand] : "",
  );
  if (
    options.has("--help", "-h", "--dry-run") ||
    (options.has("-n") && /^(clean|push|rm)$/.test(subcommand))
  ) {
    return [];
  }

  return [
    subcommand === "push"
      ? pushRule(options, cwd, protectedBranches)
      : !throwaway && discardRule(git, options),
    !throwaway && skipsHooks(git, options, shell) && "git-skip-hooks",
  ].filter((rule) => typeof rule === "string");
}
