import { gitIfAny } from "../../git/git.ts";
import { currentBranch } from "../../git/refs.ts";
import { listRemotes } from "../../git/remotes.ts";
import { parseRemote, type Remote } from "./parse-remote.ts";

/** `origin`, else the branch's own remote, else the first. Undefined where that is a folder, or there is none. */
export async function findRemote(root: string): Promise<Remote | undefined> {
  const names = await listRemotes(root);
  const [first] = names;
  if (first === undefined) return undefined;

  let name = "origin";
  if (!names.includes(name)) {
    const tracked = await gitIfAny(root, [
      "config",
      "--get",
      `branch.${await currentBranch(root)}.remote`,
    ]);
    name = tracked && names.includes(tracked) ? tracked : first;
  }

  // `insteadOf` may expand a shorthand to the real host, or swap the real host for a copy on disk.
  const expanded = parseRemote((await gitIfAny(root, ["remote", "get-url", "--", name])) ?? "");
  return (
    expanded ?? parseRemote((await gitIfAny(root, ["config", "--get", `remote.${name}.url`])) ?? "")
  );
}
