import { WavegateError } from "../../errors/wavegate-error.ts";
import { git, gitIfAny } from "../../git/git.ts";
import { RECORD_DIRS } from "../../store/layout.ts";
import type { SessionRecord } from "../session-record.ts";

/**
 * The commits that carry a session's trailer, oldest first. They are searched for each time and not
 * stored, so that a rebase or a squash does not lose them. Other branches are searched only if this
 * one has none, since they may hold copies from before a rebase.
 */
export async function findSessionCommits(root: string, sessionId: string): Promise<string[]> {
  const trailer = `Wavegate-Session: ${sessionId}`;

  const search = async (...from: string[]): Promise<string[]> => {
    const args = [
      "log",
      "-z",
      "--no-show-signature",
      "--format=%H%n%B",
      "--fixed-strings",
      `--grep=${trailer}`,
    ];

    const log = (await gitIfAny(root, [...args, ...from, "--"])) ?? "";
    const commits = log.split("\0").map((text) => text.split("\n"));

    // `--grep` also matches a longer id that starts with this one.
    return commits
      .filter((lines) => lines.some((line) => line.trim() === trailer))
      .map(([id = ""]) => id);
  };

  const onThisBranch = await search("HEAD");
  if (onThisBranch.length > 0) return onThisBranch.reverse();

  const [newest] = await search("--branches", "--remotes", "--tags");
  return newest ? (await search(newest)).reverse() : [];
}

/** What a session committed, without Wavegate's own records. */
export async function sessionPatch(
  root: string,
  session: SessionRecord,
): Promise<{ commits: string[]; patch: string }> {
  const commits = await findSessionCommits(root, session.session_id);
  if (commits.length === 0) {
    throw new WavegateError(
      "no-commit",
      `No commit in this clone belongs to session ${session.session_id}.`,
      {
        hint: "If it committed on a branch that you lack, run git fetch. For its record, run: wavegate sessions show <id>",
      },
    );
  }

  const args = [
    "-c",
    "core.quotePath=false",
    "show",
    "--format=",
    "--no-show-signature",
    "--no-color",
    "--no-ext-diff",
  ];

  const withoutRecords = RECORD_DIRS.map((folder) => `:(exclude)${folder}`);
  const patch = await git(root, [...args, ...commits, "--", ".", ...withoutRecords]);
  return { commits, patch: patch && `${patch}\n` };
}
