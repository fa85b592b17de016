import { existsSync } from "node:fs";
import { locate, looksLikeFile, slashed } from "../paths.ts";
import type { GitCommand } from "../shell/git-command.ts";
import { FILE_NAMES, isGlob } from "../shell/marks.ts";
import { type Options, readOptions } from "../shell/options.ts";
import { type Call, type Shell, variable } from "../shell/state.ts";
import { matchesName } from "../wildcard.ts";
import type { FileChange } from "../writes/file-changes.ts";
import { currentBranch, isRefName } from "./git-refs.ts";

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
const LONG_OPTIONS = ["--hard", "--force", "--delete", "--mirror", "--no-verify", "--discard-changes"];
const inFull = (arg: string): string => (arg.length > 4 && LONG_OPTIONS.find((name) => name.startsWith(arg))) || arg;

const RUNS_HOOKS = /^(commit|push|merge|pull|rebase|am|cherry-pick|revert)$/;
const BRANCH_PREFIX =
  /^(feat(ure)?|(bug|hot)?fix|chore|deps|refactor|release|perf|ci|wip|origin|upstream|dependabot|renovate)\//;

/** The variables by which husky, lefthook, pre-commit and their kin are told to stand aside. */
const HOOK_SWITCHES: Record<string, RegExp> = {
  HUSKY: /^0$/,
  HUSKY_SKIP_HOOKS: /^(1|true)$/,
  LEFTHOOK: /^(0|false)$/,
  LEFTHOOK_EXCLUDE: /./,
  SKIP: /./,
  SKIP_SIMPLE_GIT_HOOKS: /^1$/,
  OVERCOMMIT_DISABLE: /^1$/,
};

function skipsHooks({ subcommand, settings }: GitCommand, { has, operands }: Options, shell: Shell): boolean {
  if (subcommand === "config") {
    return operands.at(-2)?.toLowerCase() === "core.hookspath" && /^(\/dev\/null|nul|)$/i.test(operands.at(-1) ?? "");
  }
  if (!RUNS_HOOKS.test(subcommand)) return false;
  return (
    has("--no-verify") ||
    (has("-n") && (subcommand === "commit" || subcommand === "am")) ||
    settings.some((setting) => /^core\.hookspath=/i.test(setting)) ||
    Object.entries(HOOK_SWITCHES).some(([name, off]) => off.test(variable(shell, name)?.[0] ?? ""))
  );
}

/** `git checkout x` switches to a branch or discards a path, and only the repository knows which. */
function isPath(word: string, cwd: string): boolean {
  if (/^\.|^:\/$|\/$|\*/.test(word) || isGlob(word) || word.includes(FILE_NAMES)) return true;
  const couldBe = existsSync(locate(cwd, word)) || (looksLikeFile(word) && !BRANCH_PREFIX.test(word));
  return couldBe && !isRefName(word, cwd);
}

/** Taking one side of a conflict in named files is how a merge is resolved. */
function resolvesConflict({ has, operands }: Options): boolean {
  return has("--ours", "--theirs") && !operands.includes(".");
}

function checkoutDiscards(options: Options, cwd: string): boolean {
  const { has, operands, afterDashes } = options;
  if (has("-f", "--force", "-p", "--patch", "--pathspec-from-file")) return true;
  if (has("-b", "-B", "--orphan", "-t", "--track", "--detach") || resolvesConflict(options)) return false;
  if (afterDashes) return afterDashes.length > 0;
  return operands.length > 1 || operands.some((word) => isPath(word, cwd));
}

function pushRule({ has, operands }: Options, cwd: string, protectedBranches: readonly string[]): string | undefined {
  const refspecs = operands.slice(1);
  if (has("-f", "--force", "--mirror") || refspecs.some((refspec) => refspec.startsWith("+"))) return "git-push-force";
  if (has("-d", "--delete", "--prune") || refspecs.some((refspec) => /^:./.test(refspec))) return "git-push-delete";
  if (!has("--force-with-lease")) return undefined;
  const branches = (refspecs.length > 0 ? refspecs : ["HEAD"]).map((refspec) => {
    const target = refspec.slice(refspec.indexOf(":") + 1).replace(/^refs\/heads\//, "");
    return target === "HEAD" || target === "@" ? (currentBranch(cwd) ?? "") : target;
  });
  const isShared = branches.some((branch) => protectedBranches.some((pattern) => matchesName(pattern, branch)));
  return isShared || has("--all", "--branches") ? "git-push-protected" : undefined;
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
      return (has("-W", "--worktree") || !has("-S", "--staged")) && !resolvesConflict(options) && "git-discard-changes";
    case "switch":
      return (forced || has("--discard-changes")) && "git-discard-changes";
    case "submodule":
      return forced && /^(deinit|update)$/.test(operands[0] ?? "") && "git-discard-changes";
    case "clean":
      return (forced || settings.some((setting) => /^clean\.requireforce=/i.test(setting))) && "git-clean-force";
    case "stash":
      return /^(drop|clear)$/.test(operands[0] ?? "") && "git-stash-drop";
    case "worktree":
      return operands[0] === "remove" && forced && "git-worktree-force";
    case "branch":
      return (has("-D") || (has("-d", "--delete") && forced)) && !has("-r", "--remotes") && "git-branch-force-delete";
    case "update-ref":
      return has("-d") && /^(HEAD$|refs\/(heads\/|stash$))/.test(operands[0] ?? "") && "git-branch-force-delete";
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
  const options = readOptions(args.map(inFull), Object.hasOwn(VALUED, subcommand) ? VALUED[subcommand] : "");
  if (options.has("--help", "-h", "--dry-run") || (options.has("-n") && /^(clean|push|rm)$/.test(subcommand)))
    return [];
  return [
    subcommand === "push" ? pushRule(options, cwd, protectedBranches) : !throwaway && discardRule(git, options),
    !throwaway && skipsHooks(git, options, shell) && "git-skip-hooks",
  ].filter((rule) => typeof rule === "string");
}

/** Deletes a branch or tag through the API of the host. */
export function deletesRemoteRef({ name, args }: Call): boolean {
  if ((name !== "gh" && name !== "glab") || args[0] !== "api") return false;
  const { values, operands } = readOptions(args, "-X --method -H -f -F");
  const deletes = values("-X", "--method").some((method) => method.toUpperCase() === "DELETE");
  return deletes && operands.some((endpoint) => /\/(git\/refs|repository\/(branches|tags))\//.test(endpoint));
}

/** Takes an installed git hook out of service. */
export function removesHook({ args }: Call, { kind, path }: FileChange): boolean {
  const disables =
    kind === "delete" || kind === "move" || (kind === "mode" && args.some((arg) => /^[ugoa]*-x$/.test(arg)));
  return disables && /\/\.git\/hooks(\/[^.]*)?$/.test(slashed(path));
}
