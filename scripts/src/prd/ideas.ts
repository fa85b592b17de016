import { WavegateError } from "../errors/wavegate-error.ts";
import { oneLine } from "../text/phrases.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { sameLabel } from "../tracker/labels.ts";
import { shortHash } from "../tracker/marker.ts";
import { createWrites } from "../tracker/session-writes.ts";
import type { Issue } from "../tracker/types.ts";
import type { TrackerWrite, WriteOutcome } from "../tracker/write.ts";
import { titleKey } from "./parse-document.ts";

const IDEA_STATUSES = ["parked", "approved", "rejected"] as const;
type IdeaStatus = (typeof IDEA_STATUSES)[number];

export interface Idea extends Pick<Issue, "number" | "title" | "state"> {
  standing: IdeaStatus;
}

export type IdeaOutcome = Pick<WriteOutcome, "number" | "message"> & {
  status: WriteOutcome["status"] | "unchanged";
};

const labelFor = (standing: IdeaStatus): string => `idea:${standing}`;

function ideaStatusOf({ labels }: Issue): IdeaStatus | undefined {
  return IDEA_STATUSES.findLast((standing) =>
    labels.some((label) => sameLabel(label, labelFor(standing))),
  );
}

/** All ideas, the rejected ones too, so that none is considered twice. */
export async function listIdeas(tracker: TrackerClient): Promise<Idea[]> {
  const lists = await Promise.all(
    IDEA_STATUSES.map((standing) => tracker.list({ state: "all", label: labelFor(standing) })),
  );
  const issues = new Map(lists.flat().map((issue) => [issue.number, issue]));

  return [...issues.values()].map((issue) => {
    const { number, title, state } = issue;
    return { number, title, state, standing: ideaStatusOf(issue) ?? "parked" };
  });
}

async function submit(
  tracker: TrackerClient,
  writes: TrackerWrite[],
  success: string,
): Promise<IdeaOutcome> {
  const outcomes = await tracker.submit(writes);
  const unsent = outcomes.find(({ status }) => status !== "done");
  const number = outcomes[0]?.number ?? null;

  return {
    number,
    status: unsent?.status ?? "done",
    message: unsent?.message ?? `Idea #${number} ${success}.`,
  };
}

/**
 * Files an idea as an issue. It is labelled as blocked, so that no session is advised to take it
 * up.
 */
export async function parkIdea(
  tracker: TrackerClient,
  title: string,
  body = "",
): Promise<IdeaOutcome> {
  if (!oneLine(title)) {
    throw new WavegateError("usage", "An idea needs a title.", { hint: "Say it in a few words." });
  }

  // If the tracker is unreachable the write is queued, and its key keeps it from being made twice.
  const known = await listIdeas(tracker).catch(() => []);
  const same = known.find((idea) => titleKey(idea.title) === titleKey(title));
  if (same) {
    return {
      number: same.number,
      status: "unchanged",
      message: `Idea #${same.number} is already ${same.standing}.`,
    };
  }

  const labels = [labelFor("parked"), "status:blocked"];
  return submit(
    tracker,
    createWrites({ key: `idea/${shortHash(titleKey(title))}`, title, body, labels }),
    "is parked",
  );
}

/** An approved idea is ready for a session or a PRD. A rejected one is closed with its reason. */
export async function decideIdea(
  tracker: TrackerClient,
  number: number,
  standing: Exclude<IdeaStatus, "parked">,
  reason = "",
): Promise<IdeaOutcome> {
  const issue = await tracker.show(number);
  const current = ideaStatusOf(issue);
  if (!current) {
    throw new WavegateError("not-an-idea", `#${number} is not an idea.`, {
      hint: "Run: wavegate prd idea list",
    });
  }
  if (current === standing) {
    return { number, status: "unchanged", message: `Idea #${number} is already ${standing}.` };
  }
  if (standing === "approved" && issue.state === "closed") {
    throw new WavegateError("idea-closed", `Idea #${number} is closed.`, {
      hint: "Reopen it in the tracker first.",
    });
  }

  // The number of comments is in the key, so that a later change of mind is a new write and a mere
  // retry is not.
  const key = `idea/${number}/${standing}-${issue.comments.length}`;
  const relabel = {
    add: [labelFor(standing)],
    remove: IDEA_STATUSES.filter((other) => other !== standing).map(labelFor),
  };
  const statusWrite: TrackerWrite =
    standing === "approved"
      ? { key, kind: "status", issue: number, status: "ready", relabel }
      : { key, kind: "close", issue: number, relabel };
  const body = `This idea was ${standing}. ${reason}`.trim();

  return submit(
    tracker,
    [{ key: `${key}/reason`, kind: "comment", issue: number, body }, statusWrite],
    `is ${standing}`,
  );
}
