import { readOptions } from "./options.ts";
import type { ProgramCall } from "./state.ts";

/** The git subcommand that a `gh` or `glab` call amounts to, if it changes the working tree. */
export function impliedGitSubcommand({ args }: ProgramCall): string | undefined {
  const { has, operands } = readOptions(args, "-R --repo -b --branch -s --source");
  if (has("-h", "--help")) return undefined;

  const [noun, verb, repository] = operands;
  if (noun === "repo") return verb === "sync" && repository === undefined ? "pull" : undefined;

  const switches =
    noun === "co" ||
    ((noun === "pr" || noun === "mr") && verb === "checkout") ||
    (noun === "pr" && verb === "merge" && has("-d", "--delete-branch")) ||
    (noun === "issue" && verb === "develop" && has("-c", "--checkout"));

  return switches ? "checkout" : undefined;
}
