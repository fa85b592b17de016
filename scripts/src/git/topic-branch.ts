import { git, gitIfAny } from "./git.ts";

/**
 * Switches to a new branch at HEAD, named for its commit unless a name is given. No file changes,
 * and the branch that is left keeps its commits.
 */
export async function switchToTopicBranch(root: string, name?: string): Promise<string> {
  const [subject, id] = await Promise.all([
    git(root, ["log", "-1", "--format=%f"]),
    git(root, ["rev-parse", "--short", "HEAD"]),
  ]);
  const plain = `wavegate/${subject.toLowerCase().replaceAll(".", "-").slice(0, 40).replace(/-$/, "") || id}`;
  const isTaken = await gitIfAny(root, ["rev-parse", "--verify", "--quiet", `refs/heads/${plain}`]);

  const branch = name ?? (isTaken ? `${plain}-${id}` : plain);
  await git(root, ["switch", "--quiet", "--no-track", `--create=${branch}`]);
  return branch;
}
