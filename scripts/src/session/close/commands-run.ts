import { fold } from "../../engine/fold.ts";
import { deliveryOf } from "../../engine/phase.ts";
import { readEntries } from "../journal/entries.ts";
import type { Verification } from "./verify-commit.ts";

type Detailed = Verification & { acceptance?: { task: string; run: string }[] };

/**
 * Adds the commands of the checks and the acceptance, which a trailer does not hold, where this
 * clone still has the journal of the session that made the commit.
 */
export function withCommands(root: string, verification: Verification): Detailed {
  const state = verification.session
    ? fold(readEntries({ root, id: verification.session }))
    : undefined;
  if (
    !state ||
    verification.status !== "match" ||
    deliveryOf(state)?.commit.id !== verification.commit
  ) {
    return verification;
  }

  const { gate, recheck } = state.checkpoint;
  return {
    ...verification,
    checks: verification.checks?.map((check, at) => ({
      ...check,
      command: gate?.checks[at]?.command,
    })),
    acceptance: Object.entries(recheck?.results ?? {}).flatMap(([task, ran]) =>
      ran.map(({ run }) => ({ task, run })),
    ),
  };
}
