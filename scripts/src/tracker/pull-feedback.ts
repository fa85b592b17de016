import { WavegateError } from "../errors/wavegate-error.ts";
import { chooseRemote } from "../git/push.ts";
import { currentBranch } from "../git/refs.ts";
import { listRemotes } from "../git/remotes.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { clip, oneLine } from "../text/phrases.ts";
import type { TrackerClient } from "./client.ts";
import { inertBody } from "./inert-text.ts";
import { markerFor, withMarkers, withoutMarkers } from "./marker.ts";
import { pullRequestEnds } from "./pull-request-ends.ts";
import type { PullRequest, ReviewThread, Service } from "./types.ts";

const COMMENT_KEPT = 4000;

/** Something that a pull request waits for its author to do. */
export type FeedbackItem =
  | ({ kind: "thread"; title: string } & ReviewThread)
  | { kind: "ci"; id: string; title: string; url: string | null };

export async function requireService(tracker: TrackerClient, feature: string): Promise<Service> {
  const service = await tracker.service();
  if (service) return service;
  throw new WavegateError("no-service", `The local tracker has no ${feature}.`, {
    hint: "They need a GitHub or GitLab remote.",
  });
}

async function requireOpenRequest(root: string, service: Service): Promise<PullRequest> {
  const branch = await currentBranch(root);
  const remote = branch && (await chooseRemote(root, branch, await listRemotes(root)));
  const ends = remote ? await pullRequestEnds(root, remote) : undefined;
  const [request] = branch ? await service.pullRequests(branch, ends?.fork) : [];
  if (request) return request;

  throw new WavegateError(
    "no-pull-request",
    `${branch ?? "A detached HEAD"} has no open pull request.`,
    {
      hint: "Switch to its branch, or open one with `wavegate pr create`.",
    },
  );
}

const replyMarker = ({ id }: ReviewThread): string => markerFor(`reply/${id}`);

/** A thread whose last word is our reply waits for the reviewer. */
const isAnswered = (thread: ReviewThread): boolean =>
  thread.comments.at(-1)?.body.includes(replyMarker(thread)) ?? false;

/** The open review threads and the failing CI jobs of the current branch's pull request. */
export async function readFeedback(
  root: string,
  tracker: TrackerClient,
): Promise<{ pull_request: string; items: FeedbackItem[] }> {
  const service = await requireService(tracker, "pull requests");
  const request = await requireOpenRequest(root, service);
  const [threads, ci] = await Promise.all([
    service.threads(request),
    service.ci(request.branch, request),
  ]);

  const open = threads
    .filter((thread) => !isAnswered(thread))
    .map((thread): FeedbackItem => {
      const comments = thread.comments.map(({ author, body }) => ({
        author,
        body: clip(withoutMarkers(body), COMMENT_KEPT),
      }));
      const gist = clip(oneLine(comments[0]?.body ?? ""), 80);
      const title = thread.path ? `${thread.path}: ${gist}` : gist;
      return { kind: "thread", title, ...thread, comments };
    });
  const failing = ci.failing_jobs.map(
    ({ name, url }): FeedbackItem => ({
      kind: "ci",
      id: name,
      title: `Fix the CI job ${name}`,
      url,
    }),
  );
  return { pull_request: request.url, items: [...open, ...failing] };
}

/** Replies to a thread, unless our reply is already its last word. Returns whether it did. */
export async function replyToThread(
  root: string,
  tracker: TrackerClient,
  id: string,
  text: string,
): Promise<boolean> {
  const service = await requireService(tracker, "pull requests");
  const request = await requireOpenRequest(root, service);
  const thread = (await service.threads(request)).find((open) => open.id === id);
  if (!thread) {
    throw new WavegateError("no-thread", `${request.url} has no open thread "${id}".`, {
      hint: "It may have been resolved. `wavegate pr feedback` lists the open ones.",
    });
  }
  if (isAnswered(thread)) return false;

  const body = withMarkers(inertBody(await maskSecrets(text)), [replyMarker(thread)]);
  await service.reply(request, id, body);
  return true;
}
