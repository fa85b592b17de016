import { gitLines } from "./git.ts";

export function listRemotes(root: string): Promise<string[]> {
  return gitLines(root, ["remote"]);
}

/** `origin`, or the only remote there is. */
export function usualRemote(remotes: readonly string[]): string | undefined {
  if (remotes.includes("origin")) return "origin";
  return remotes.length === 1 ? remotes[0] : undefined;
}
