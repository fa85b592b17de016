import { type DateLike, daysBetween } from "../text/days.ts";
import { defaultBranch } from "./default-branch.ts";
import { gitLines } from "./git.ts";

export interface BranchAge {
  name: string;
  age_days: number;
}

/** The local branches other than the one that is checked out, oldest first. */
export async function otherBranches(root: string, now: DateLike): Promise<BranchAge[]> {
  const format = "--format=%(committerdate:unix) %(refname:lstrip=2) %(HEAD)";
  return (await gitLines(root, ["for-each-ref", "--sort=committerdate", format, "refs/heads/"]))
    .map((line) => line.split(" "))
    .filter(([, , head]) => head !== "*")
    .map(([seconds, name = ""]) => ({ name, age_days: daysBetween(Number(seconds) * 1000, now) }));
}

/** The default branch, and the local branches that are merged into it, here or on a remote. */
export async function mergedBranches(
  root: string,
): Promise<{ trunk: string | undefined; merged: string[] }> {
  const trunk = await defaultBranch(root);
  if (!trunk) return { trunk, merged: [] };

  const tips = await gitLines(root, [
    "for-each-ref",
    "--format=%(refname)",
    `refs/heads/${trunk}`,
    `refs/remotes/*/${trunk}`,
  ]);

  const filters = tips.map((tip) => `--merged=${tip}`);
  return {
    trunk,
    merged: await gitLines(root, [
      "for-each-ref",
      "--format=%(refname:lstrip=2)",
      ...filters,
      "refs/heads/",
    ]),
  };
}
