import type { TrackerClient } from "./client.ts";
import { shortHash } from "./marker.ts";
import type { IssueWithComments } from "./types.ts";
import type { TrackerWrite, WriteOutcome } from "./write.ts";

export interface IssueTransfer {
  /** The local number. */
  from: number;
  /** The write that creates the issue, then one for each comment. */
  writes: [TrackerWrite, ...TrackerWrite[]];
}

function transferOf(
  { number, title, body, labels, comments }: IssueWithComments,
  numbers: Set<number>,
): IssueTransfer {
  const key = `push/${number}-${shortHash(title)}`;

  // On the service, `#2` would link to an unrelated issue.
  const relink = (text: string): string =>
    text.replace(/(?<=^|[\s(])#(\d+)\b/g, (found, digits) =>
      numbers.has(Number(digits)) ? `local issue ${digits}` : found,
    );

  const commentWrites = comments.map(
    (comment, at): TrackerWrite => ({
      key: `${key}/comment-${at}`,
      kind: "comment",
      issue: { createdBy: key },
      body: `_Written on ${comment.created_at.slice(0, 10)}:_\n\n${relink(comment.body)}`,
    }),
  );

  const create: TrackerWrite = {
    key,
    kind: "create",
    title,
    body: `${relink(body)}\n\n_Moved from local issue ${number}._`.trimStart(),
    labels,
  };

  return { from: number, writes: [create, ...commentWrites] };
}

/** The writes that copy every open local issue to GitHub or GitLab, oldest first. */
export async function planPush(local: TrackerClient): Promise<IssueTransfer[]> {
  const all = await local.list({ state: "all" });
  const numbers = new Set(all.map(({ number }) => number));
  const open = all.filter(({ state }) => state === "open").toReversed();
  return Promise.all(open.map(async ({ number }) => transferOf(await local.show(number), numbers)));
}

/**
 * Moves the issues. A local issue is closed only once it and all its comments have arrived, so
 * running this again finishes an interrupted move.
 */
export async function pushLocalIssues(
  transfers: IssueTransfer[],
  local: TrackerClient,
  service: TrackerClient,
): Promise<WriteOutcome[]> {
  const outcomes = await service.submit(
    transfers.flatMap(({ writes }) => writes),
    { patient: true },
  );
  const byKey = new Map(outcomes.map((outcome) => [outcome.key, outcome]));

  for (const { from, writes } of transfers) {
    if (writes.some(({ key }) => byKey.get(key)?.status !== "done")) continue;

    const [{ key }] = writes;
    await local.submit([
      { key: `${key}/closed`, kind: "close", issue: from },
      {
        key: `${key}/moved`,
        kind: "comment",
        issue: from,
        body: `Moved to ${byKey.get(key)?.url}`,
      },
    ]);
  }

  return outcomes;
}
