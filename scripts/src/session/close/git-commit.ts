import { WavegateError } from "../../errors/wavegate-error.ts";
import { git, tryGit } from "../../git/git.ts";
import { withIndexCopy } from "../../git/scratch-index.ts";
import { type Entries, setIndexEntries } from "../../git/trees.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { noteRunningCommit } from "./running-commit.ts";
import { SESSION_TRAILER } from "./trailers.ts";

interface CommitParts {
  parent: string;
  entries: Entries;
  /** Paths of record files, which are committed as they are in the working tree. */
  records: string[];
  message: string;
}

/** The session's commit, where one was made since `parent`. */
export async function findOwnCommit(
  root: string,
  id: string,
  parent: string,
): Promise<string | undefined> {
  const search = ["--basic-regexp", `--grep=^${SESSION_TRAILER}: ${id}$`, "--max-count=1"];
  return (await git(root, ["rev-list", ...search, `${parent}..HEAD`, "--"])) || undefined;
}

/**
 * Runs `git commit`, with the repository's hooks, on a private index, so that what the user has
 * staged is neither committed nor disturbed. Throws if git or a hook refuses.
 */
export function gitCommit(
  root: string,
  { parent, entries, records, message }: CommitParts,
): Promise<void> {
  return withIndexCopy(root, async (index) => {
    await git(root, ["read-tree", "--reset", parent], index);
    await setIndexEntries(root, entries, index);

    const addRecords = ["update-index", "--add", "--remove", "-z", "--stdin"];
    const input = records.map((path) => `${path}\0`).join("");
    await git(root, ["-c", "core.safecrlf=false", ...addRecords], { ...index, input });

    const args = ["commit", "--quiet", "--cleanup=whitespace", "--file=-"];
    const onStart = (pid: number): void => noteRunningCommit(root, pid);
    const { exitCode, stdout, stderr } = await tryGit(root, args, {
      ...index,
      input: message,
      onStart,
    });
    noteRunningCommit(root, null);
    if (exitCode === 0) return;

    const output = await maskSecrets(`${stdout}${stderr}`.trim().slice(-3000));
    throw new WavegateError(
      "commit-refused",
      `git or one of its hooks refused the commit:\n${output}`,
      {
        hint: "Nothing was committed and the work is still in place. Fix the cause, then close again.",
        exitCode: 2,
      },
    );
  });
}

/**
 * Moves the branch from one commit to another and leaves index and files alone. Fails if it has
 * moved meanwhile.
 */
export async function moveHead(root: string, from: string, to: string, why: string): Promise<void> {
  await git(root, ["update-ref", "-m", `wavegate: ${why}`, "HEAD", to, from]);
}

/** A commit made without hooks, signed where the user signs commits. */
export async function commitTree(
  root: string,
  tree: string,
  parent: string,
  message: string,
): Promise<string> {
  const signs =
    (await git(root, ["config", "--type=bool", "--default=false", "commit.gpgsign"])) === "true";
  return git(root, ["commit-tree", ...(signs ? ["-S"] : []), "-p", parent, tree], {
    input: `${message.trimEnd()}\n`,
  });
}
