import { gitIfAny } from "./git.ts";

export async function listRemotes(root: string): Promise<string[]> {
  return ((await gitIfAny(root, ["remote"])) ?? "").split(/\r?\n/).filter(Boolean);
}

/** `origin`, or the only remote there is. */
export function usualRemote(remotes: readonly string[]): string | undefined {
  if (remotes.includes("origin")) return "origin";
  return remotes.length === 1 ? remotes[0] : undefined;
}
