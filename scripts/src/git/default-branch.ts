import { gitIfAny } from "./git.ts";
import { listRemotes, usualRemote } from "./remotes.ts";

const USUAL_NAMES = ["main", "master", "trunk", "develop"];

/**
 * The branch that work is merged into, from what git already knows. Undefined where nothing points
 * to one.
 */
export async function defaultBranch(root: string, remote?: string): Promise<string | undefined> {
  const remoteName = remote ?? usualRemote(await listRemotes(root)) ?? "origin";
  const tracking = `refs/remotes/${remoteName}/`;
  const [listing, configured] = await Promise.all([
    gitIfAny(root, ["for-each-ref", "--format=%(refname) %(symref)", tracking, "refs/heads/"]),
    gitIfAny(root, ["config", "--get", "init.defaultBranch"]),
  ]);

  // Each ref, with the ref that it points to if it is symbolic.
  const refs = new Map(
    (listing ?? "").split(/\r?\n/).map((line) => line.split(" ") as [string, string]),
  );
  const head = refs.get(`${tracking}HEAD`);
  if (head?.startsWith(tracking)) return head.slice(tracking.length);

  const names = configured ? [configured, ...USUAL_NAMES] : USUAL_NAMES;
  return (
    names.find((name) => refs.has(tracking + name)) ??
    names.find((name) => refs.has(`refs/heads/${name}`))
  );
}
