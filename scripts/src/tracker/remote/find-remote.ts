import { gitIfAny } from "../../git/git.ts";
import { currentBranch } from "../../git/refs.ts";
import { listRemotes } from "../../git/remotes.ts";
import { parseRemote, type Remote } from "./parse-remote.ts";
import { resolveSshAlias } from "./ssh-alias.ts";

/**
 * The remote that names the project: `origin`, else the one that the branch tracks, else the first.
 * Undefined if there is none, or it is a local folder.
 */
export async function findRemote(root: string, env = process.env): Promise<Remote | undefined> {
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

  return readRemote(root, name, env);
}

/** The host and project of the remote with this name. */
export async function readRemote(
  root: string,
  name: string,
  env = process.env,
): Promise<Remote | undefined> {
  const parse = (url = ""): Remote | undefined =>
    parseRemote(url, (host) => resolveSshAlias(host, env));

  // Git's `insteadOf` may expand a shorthand to the real host, so try the rewritten URL first. It
  // may also swap the real host for a local copy, so fall back to the configured URL.
  const expanded = parse(await gitIfAny(root, ["remote", "get-url", "--", name]));
  if (expanded) return expanded;

  return parse(await gitIfAny(root, ["config", "--get", `remote.${name}.url`]));
}
