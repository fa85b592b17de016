// Whether a thread is resolved is only in GitHub's GraphQL API.
import { messageOf } from "../../errors/causes.ts";
import { TrackerError } from "../tracker-error.ts";
import type { ReviewThread } from "../types.ts";
import type { GithubRepo } from "./github-client.ts";

const THREADS = `query($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    reviewThreads(first: 100, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { id isResolved path line comments(first: 100) { nodes { author { login } body } } }
    }
  } }
}`;
const REPLY = `mutation($thread: ID!, $body: String!) {
  addPullRequestReviewThreadReply(input: { pullRequestReviewThreadId: $thread, body: $body }) {
    comment { id }
  }
}`;

interface ThreadsPage {
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
  nodes: {
    id: string;
    isResolved: boolean;
    path: string | null;
    line: number | null;
    comments: { nodes: { author: { login: string } | null; body: string }[] };
  }[];
}

/** GraphQL reports a refusal inside a successful reply. */
function asRefusal(cause: unknown): never {
  throw cause instanceof TrackerError ? cause : new TrackerError("refused", messageOf(cause));
}

export async function githubThreads(
  { octokit, repo }: GithubRepo,
  number: number,
): Promise<ReviewThread[]> {
  const threads: ReviewThread[] = [];
  for (let after: string | null = null; ; ) {
    const reply: { repository: { pullRequest: { reviewThreads: ThreadsPage } } } = await octokit
      .graphql<typeof reply>(THREADS, { ...repo, number, after })
      .catch(asRefusal);
    const { nodes, pageInfo } = reply.repository.pullRequest.reviewThreads;

    for (const { id, path, line, comments } of nodes.filter(({ isResolved }) => !isResolved)) {
      const said = comments.nodes.map(({ author, body }) => ({
        author: author?.login ?? null,
        body,
      }));
      threads.push({ id, path, line, comments: said });
    }
    if (!pageInfo.hasNextPage) return threads;
    after = pageInfo.endCursor;
  }
}

export async function replyOnGithub(
  { octokit }: GithubRepo,
  thread: string,
  body: string,
): Promise<void> {
  await octokit.graphql(REPLY, { thread, body }).catch(asRefusal);
}
