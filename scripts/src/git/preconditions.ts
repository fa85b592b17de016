import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { problemsError, WavegateError } from "../errors/wavegate-error.ts";
import { listSome } from "../text/phrases.ts";
import { git, gitFields, tryGit } from "./git.ts";
import { resolveRevision } from "./refs.ts";

/**
 * The files that git keeps in its folder while an operation is unfinished, each with the command
 * that continues it. The first that is present decides.
 */
const MARKERS: [marker: string, command: string][] = [
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["rebase-merge", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry-pick"],
  ["REVERT_HEAD", "revert"],
  ["sequencer/todo", "cherry-pick"],
];

/** The real path of the working tree around a folder. */
export async function requireRepoRoot(cwd: string): Promise<string> {
  const { exitCode, stdout, stderr } = await tryGit(cwd, ["rev-parse", "--show-toplevel"], {
    env: { LC_ALL: "C" },
  });
  if (exitCode === 0) return realpathSync.native(stdout.toString().replace(/\r?\n$/, ""));
  if (stderr.includes("not a git repository")) {
    throw new WavegateError("not-a-repo", `${cwd} is not in a git repository.`, {
      hint: 'Change to your project, or start one here: git init, git add --all, git commit -m "First commit"',
    });
  }

  throw new WavegateError("not-a-repo", `git cannot work in ${cwd}: ${stderr.trim()}`, {
    hint: "Fix what git reports, or change to a working tree, then run the same command again.",
  });
}

/**
 * The root of a repository in which a session can commit. Otherwise it throws every reason why not.
 */
export async function requireWorkableRepo(cwd: string): Promise<string> {
  const root = await requireRepoRoot(cwd);
  const [head, gitDir, stages] = await Promise.all([
    resolveRevision(root, "HEAD"),
    git(root, ["rev-parse", "--absolute-git-dir"]),
    gitFields(root, ["ls-files", "--unmerged", "-z"]),
  ]);

  const operation = MARKERS.find(([marker]) => existsSync(join(gitDir, marker)))?.[1];
  const unmerged = [...new Set(stages.map((line) => line.slice(line.indexOf("\t") + 1)))];
  const messages = [
    head === undefined &&
      'There is no first commit. Run: git add --all, then git commit -m "First commit"',
    unmerged.length > 0 &&
      `Conflicts are unresolved in ${listSome(unmerged)}. Edit them, then run: git add <file>`,
    operation &&
      `A git ${operation} is in progress. Run: git ${operation} --continue (or git ${operation} --abort)`,
  ];
  const problems = messages
    .filter((message) => typeof message === "string")
    .map((message) => ({ message }));
  if (problems.length === 0) return root;

  throw problemsError(
    "repo-not-ready",
    "The repository",
    problems,
    "Do that, then run the same command again.",
  );
}
