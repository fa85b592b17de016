import { ownCommand } from "../process/own-command.ts";
import { count } from "../text/phrases.ts";
import type { WriteOutcome } from "./write.ts";

const MOST_NAMED = 8;

/** Tells the user which writes were not made, and what finishes them. */
export function unsentNotes(outcomes: WriteOutcome[]): string[] {
  const having = (wanted: WriteOutcome["status"]): string[] => [
    ...new Map(
      outcomes.filter(({ status }) => status === wanted).map(({ key, message }) => [key, message]),
    ).values(),
  ];

  const refused = having("refused");
  const queued = having("queued");
  return [
    ...refused.slice(0, MOST_NAMED),
    ...(refused.length > MOST_NAMED
      ? [`And ${refused.length - MOST_NAMED} more were refused.`]
      : []),
    ...queued.slice(0, MOST_NAMED),
    ...(queued.length > 0
      ? [
          `${count(queued.length, "write")} to the tracker will be sent by the next session, or by: ${ownCommand("issues", "sync")}`,
        ]
      : []),
  ];
}
