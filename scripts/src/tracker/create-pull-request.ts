import { WavegateError } from "../errors/wavegate-error.ts";
import { git, gitLines } from "../git/git.ts";
import { chooseRemote, type PushResult, pushBranch } from "../git/push.ts";
import { currentBranch } from "../git/refs.ts";
import { listRemotes } from "../git/remotes.ts";
import { switchToTopicBranch } from "../git/topic-branch.ts";
import type { TrackerClient } from "./client.ts";
import { requireService } from "./pull-feedback.ts";
import { pullRequestEnds } from "./pull-request-ends.ts";
import { pullRequestWrites } from "./session-writes.ts";
import type { WriteOutcome } from "./write.ts";

const MOST_COMMITS = 50;

/**
 * Pushes the commits that the default branch lacks, and opens their pull request. From the default
 * branch itself it first switches to a new one.
 */
export async function createPullRequest(
  root: string,
  tracker: TrackerClient,
  { branch: named, draft }: { branch?: string; draft: boolean },
): Promise<{ push: PushResult; outcome?: WriteOutcome }> {
  await requireService(tracker, "pull requests");
  const current = await currentBranch(root);
  const remote = (await chooseRemote(root, current ?? "", await listRemotes(root))) ?? "origin";
  const { base, baseRemote, fork } = await pullRequestEnds(root, remote);

  const range = `refs/remotes/${baseRemote}/${base}..HEAD`;
  const commits = base
    ? await gitLines(root, ["rev-list", `--max-count=${MOST_COMMITS}`, range])
    : [];
  if (!base || commits.length === 0) {
    throw new WavegateError(
      "no-commits",
      `HEAD has no commit that ${baseRemote}'s default branch lacks.`,
      {
        hint: `Commit first, or run: git fetch ${baseRemote}`,
      },
    );
  }

  const needsBranch = !current || current === base || (named !== undefined && named !== current);
  const branch = needsBranch ? await switchToTopicBranch(root, named) : current;
  const push = await pushBranch(root, { branch, remote });
  if (push.status !== "pushed") return { push };

  const log = (format: string): Promise<string> =>
    git(root, ["log", "--no-walk=unsorted", `--format=${format}`, ...commits]);
  const subjects = (await log("%s")).split("\n");
  const closes = [...(await log("%B")).matchAll(/^Closes #(\d+)$/gm)].map(([, issue]) =>
    Number(issue),
  );
  const request = {
    sessionId: `commit-${commits[0]}`,
    title: subjects[0] ?? branch,
    body: subjects.map((subject) => `- ${subject}`).join("\n"),
    ...{ branch, base, draft, closes, fork },
  };

  const [outcome] = await tracker.submit(pullRequestWrites(request));
  return { push, outcome };
}
