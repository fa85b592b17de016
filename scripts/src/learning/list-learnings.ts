import { existsSync } from "node:fs";
import { join } from "node:path";
import { alternativesOf } from "../scope/pattern.ts";
import { hasWildcard } from "../scope/shapes.ts";
import { type DateLike, daysBetween } from "../text/days.ts";
import { count, listSome } from "../text/phrases.ts";
import { type Standing, standingOf } from "./confidence.ts";
import type { Learning } from "./learning.ts";
import { readLearnings } from "./learning-store.ts";
import { byConfidenceThenRecency, pathsOf } from "./surface.ts";

export interface ListedLearning extends Learning {
  standing: Standing | "archived";
  /** Set by `reviewLearnings`: the reasons why it should be looked at. */
  doubts?: string[];
}

export interface LearningList {
  learnings: ListedLearning[];
  skipped_lines: number;
}

interface Filter {
  type?: string;
  /** Also those that are too weak or too old to be shown. */
  all?: boolean;
  archived?: boolean;
}

const EXPIRING_DAYS = 7;

export function listLearnings(
  root: string,
  { type, all, archived }: Filter,
  now: DateLike,
): LearningList {
  const { learnings, archive, unreadable } = readLearnings(root, now);
  const listed = (archived ? archive : learnings)
    .map(
      (one): ListedLearning => ({
        ...one,
        settled_by: undefined,
        standing: archived ? "archived" : standingOf(one, now),
      }),
    )
    .filter((one) => all || archived || one.standing === "active")
    .filter((one) => type === undefined || one.type === type);

  return { learnings: listed.sort(byConfidenceThenRecency), skipped_lines: unreadable.length };
}

function doubtsAbout(learning: ListedLearning, root: string, now: DateLike): string[] {
  const missing = pathsOf(learning)
    .flatMap(alternativesOf)
    .filter((path) => !hasWildcard(path) && !existsSync(join(root, path)));
  const daysLeft = daysBetween(now, learning.expires_at);
  const expiry =
    learning.standing === "expired"
      ? "It has expired."
      : `It expires within ${count(daysLeft + 1, "day")}.`;

  return [
    missing.length > 0 && `No longer there: ${listSome(missing)}.`,
    ["weak", "faded"].includes(learning.standing) && "It is too weak to be shown.",
    daysLeft < EXPIRING_DAYS && expiry,
    learning.evidence === "" && "It has no evidence.",
  ].filter((doubt) => doubt !== false);
}

/** Every learning, those with the most doubts first. */
export function reviewLearnings(root: string, now: DateLike): LearningList {
  const { learnings, skipped_lines } = listLearnings(root, { all: true }, now);
  const reviewed = learnings.map((learning) => ({
    ...learning,
    doubts: doubtsAbout(learning, root, now),
  }));
  return { learnings: reviewed.sort((a, b) => b.doubts.length - a.doubts.length), skipped_lines };
}
