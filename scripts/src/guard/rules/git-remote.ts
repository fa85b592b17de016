import { branchInHeadFile } from "../git-refs.ts";
import { type Options, readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";
import { matchesName } from "../wildcard.ts";

/** The id of the rule that a `git push` breaks, if any. */
export function pushRule(
  { has, operands }: Options,
  cwd: string,
  protectedBranches: readonly string[],
): string | undefined {
  const refspecs = operands.slice(1);
  if (has("-f", "--force", "--mirror") || refspecs.some((refspec) => refspec.startsWith("+"))) {
    return "git-push-force";
  }
  if (has("-d", "--delete", "--prune") || refspecs.some((refspec) => /^:./.test(refspec))) {
    return "git-push-delete";
  }
  if (!has("--force-with-lease")) return undefined;

  const branches = (refspecs.length > 0 ? refspecs : ["HEAD"]).map((refspec) => {
    const target = refspec.slice(refspec.indexOf(":") + 1).replace(/^refs\/heads\//, "");
    return target === "HEAD" || target === "@" ? (branchInHeadFile(cwd) ?? "") : target;
  });
  const isProtected = branches.some((branch) =>
    protectedBranches.some((pattern) => matchesName(pattern, branch)),
  );

  return isProtected || has("--all", "--branches") ? "git-push-protected" : undefined;
}

/** Whether the call deletes a branch or tag through the GitHub or GitLab API. */
export function deletesRemoteRef({ name, args }: ProgramCall): boolean {
  if ((name !== "gh" && name !== "glab") || args[0] !== "api") return false;
  const { values, operands } = readOptions(args, "-X --method -H -f -F");
  const deletes = values("-X", "--method").some((method) => method.toUpperCase() === "DELETE");
  return (
    deletes &&
    operands.some((endpoint) => /\/(git\/refs|repository\/(branches|tags))\//.test(endpoint))
  );
}
