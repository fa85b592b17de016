import { gitIfAny } from "./git.ts";

export async function listRemotes(root: string): Promise<string[]> {
  return ((await gitIfAny(root, ["remote"])) ?? "").split(/\r?\n/).filter(Boolean);
}

/** `origin`, or the only remote there is. */
export function usualRemote(remotes: readonly string[]): string | undefined {
  if (remotes.includes("origin")) return "origin";
  return remotes.length === 1 ? remotes[0] : undefined;
}

/** Hides the user, password and query of every URL in a text. A token may stand in any of them. */
export function maskCredentials(text: string): string {
  return text.replace(/(:\/\/)[^\s/]*@/g, "$1***@").replace(/(:\/\/[^\s?'"]*\?)[^\s'"]+/g, "$1***");
}
