import { defaultBranch } from "../git/default-branch.ts";
import { listRemotes } from "../git/remotes.ts";
import { findRemote, readRemote } from "./remote/find-remote.ts";
import type { ForkEnds } from "./types.ts";

/**
 * Where the pull request of a branch that was pushed to `remote` goes: to the remote `upstream`
 * if there is one, and else to the project itself. `fork` is set where those are two projects.
 */
export async function pullRequestEnds(
  root: string,
  remote: string,
): Promise<{ base: string | undefined; baseRemote: string; fork?: ForkEnds }> {
  const hasUpstream = (await listRemotes(root)).includes("upstream");
  const [from, own, upstream] = await Promise.all([
    readRemote(root, remote),
    findRemote(root),
    hasUpstream ? readRemote(root, "upstream") : undefined,
  ]);

  const into = upstream?.host === own?.host ? upstream : own;
  if (!from || !into || from.host !== into.host || from.path === into.path) {
    return { base: await defaultBranch(root, remote), baseRemote: remote };
  }

  const baseRemote = into === upstream ? "upstream" : "origin";
  return {
    base: await defaultBranch(root, baseRemote),
    baseRemote,
    fork: { from: from.path, into: into.path, isOwnProject: into.path === own?.path },
  };
}
