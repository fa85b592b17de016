// The commits that a git command would leave on no branch, tag or remote.
import { count } from "../../text/phrases.ts";
import { branchInHeadFile } from "../git-refs.ts";
import { isUnresolved } from "../marks.ts";
import type { Loss, LostCommits } from "../types.ts";
import { mustHold, type RepoView } from "./repo.ts";
import { NO_LOSS, type Scene } from "./scene.ts";

/** What goes with `tip` once the `gone` branches no longer hold it, and `kept` commits stay. */
function stranded(
  { earlier }: Scene,
  repo: RepoView,
  { name, tip }: { name: string; tip: string },
  gone: readonly string[],
  kept: readonly string[] = [],
): LostCommits[] {
  const excluded = [...gone, ...earlier.deletedBranches].map((branch) => `--exclude=${branch}`);
  const holders = [...kept, ...excluded, "--branches", "--tags"];
  if (!earlier.prunedRemotes) holders.push("--remotes");

  const number = Number(repo.list(["rev-list", "--count", tip, "--not", ...holders, "--"])[0]);
  if (number === 0) return [];
  const what = `${count(number, "commit")} that only ${name} holds`;
  return [{ what, wayBack: `git branch recovered-${tip.slice(0, 7)} ${tip}` }];
}

export function lossOfBranches(scene: Scene, repo: RepoView, names: readonly string[]): Loss {
  const { rewroteRefs, grown, merged } = scene.earlier;
  const current = branchInHeadFile(repo.root);
  const mayHaveGrown = (name: string): boolean =>
    grown.has(name) || grown.has("?") || (name === current && grown.has(""));
  // `-` and `@{-1}` name another branch than they say.
  mustHold(names.every((name) => !/^-|@\{|[*?[]/.test(name)));

  const unmerged = names.filter((name) => !merged.includes(name));
  const commits = unmerged.flatMap((name) => {
    const tip = repo.objectId(`refs/heads/${name}`);
    return tip ? stranded(scene, repo, { name, tip }, names) : [];
  });
  return { ...NO_LOSS, commits, isComplete: !rewroteRefs && !unmerged.some(mayHaveGrown) };
}

/**
 * The commit that a revision will name, once an earlier step has switched to another branch.
 * Undefined if it names none yet, as before a fetch.
 */
export function commitNamed(
  { earlier }: Scene,
  repo: RepoView,
  revision: string,
): string | undefined {
  if (isUnresolved(revision)) return undefined;

  const branch = earlier.branch ?? "HEAD";
  const name = revision.replace(/^(HEAD|@)(?=$|[~^])/, branch).replace(/^(HEAD)?(?=@\{u)/, branch);
  // `git checkout x` makes the branch x from origin's.
  return repo.objectId(`${name}^{commit}`) ?? repo.objectId(`origin/${name}^{commit}`);
}

/** What `git reset` to another revision takes off the current branch. */
export function lossOfReset(scene: Scene, repo: RepoView, revision: string): Loss {
  const { branch: switched, grown, rewroteRefs, keptHead } = scene.earlier;
  const branch = switched ?? branchInHeadFile(repo.root);
  const [tip, target] = ["HEAD", revision].map((name) => commitNamed(scene, repo, name));
  // Without a tip the branch is one that the command makes, from commits that another holds.
  const commits =
    tip && !(keptHead && !switched)
      ? stranded(
          scene,
          repo,
          { name: branch ?? "HEAD", tip },
          branch ? [branch] : [],
          target ? [target] : [],
        )
      : [];
  return { ...NO_LOSS, commits, isComplete: switched !== "?" && !rewroteRefs && grown.size === 0 };
}

/** The commits of a worktree that is on no branch. */
export function commitsOfWorktree(scene: Scene, repo: RepoView): LostCommits[] {
  if (branchInHeadFile(repo.root)) return [];
  const tip = repo.objectId("HEAD");
  return tip ? stranded(scene, repo, { name: "the worktree", tip }, []) : [];
}

export function lossOfStashes({ earlier }: Scene, repo: RepoView, words: readonly string[]): Loss {
  const [action, named = "0"] = words;
  const spelled = (name: string): string => (/^\d+$/.test(name) ? `stash@{${name}}` : name);
  const stashes = repo
    .list(["stash", "list", "--format=%gd %H %gs"])
    .map((line) => line.split(" "));
  mustHold(action === "clear" || /^stash@\{\d+\}$/.test(spelled(named)));

  const commits = stashes
    .filter(([name]) => action === "clear" || name === spelled(named))
    .filter(([name]) => !earlier.appliedStashes.some((applied) => spelled(applied) === name))
    .map(([name, id, ...subject]) => ({
      what: `${name} (${subject.join(" ").slice(0, 60)})`,
      wayBack: `git stash apply ${id}`,
    }));
  return { ...NO_LOSS, commits, isComplete: !earlier.changedStash && !earlier.ranUnknownProgram };
}
