import { existsSync } from "node:fs";
import { isRefName } from "../git-refs.ts";
import { FILE_NAMES, isGlob } from "../marks.ts";
import { locate, looksLikeFile } from "../paths.ts";
import type { GitCommand } from "./git-command.ts";
import { type Options, readOptions } from "./options.ts";

/** For each subcommand, the options that take a value, in the format of `readOptions`. */
const VALUED: Record<string, string> = {
  checkout: "-b -B --orphan",
  switch: "-c -C --create --force-create --orphan",
  restore: "-s --source",
  clean: "-e --exclude",
  init: "-b --initial-branch --template --separate-git-dir --object-format",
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

export function gitOptions({ subcommand, args }: Pick<GitCommand, "subcommand" | "args">): Options {
  const valued = Object.hasOwn(VALUED, subcommand) ? VALUED[subcommand] : "";
  return readOptions(args.map(expandAbbreviation), valued);
}

/** The revision and the paths that `git checkout` names. With no paths, it switches branch. */
export function checkoutParts(
  { has, operands, afterDashes }: Options,
  cwd: string,
): { revision: string | undefined; paths: string[] } {
  const [first, ...rest] = operands;
  if (first === undefined || has("-b", "-B", "--orphan", "-t", "--track", "--detach")) {
    return { revision: first, paths: [] };
  }

  const startsWithPath = afterDashes ? afterDashes.length === operands.length : isPath(first, cwd);
  return startsWithPath
    ? { revision: undefined, paths: operands }
    : { revision: first, paths: rest };
}
