import { messageOf } from "../errors/causes.ts";
import type { Problem } from "../errors/wavegate-error.ts";

/** The result of an optional check that runs when a session closes. */
export interface CloseCheck {
  /** `failed` covers a step that could not run: its cause is then the one problem. */
  status: "off" | "passed" | "failed";
  /** It failed in strict mode, so the session must not close. */
  blocking: boolean;
  problems: Problem[];
  /** Worth showing, but never a reason to stop. */
  warnings: Problem[];
}

export type CheckFindings = Partial<Pick<CloseCheck, "problems" | "warnings">>;

interface CheckSettings {
  enabled: boolean;
  mode: "strict" | "warn" | "off";
}

/** Runs a step if its config block asks for it. It never throws. */
export async function closeCheck(
  { enabled, mode }: CheckSettings,
  run: () => CheckFindings | Promise<CheckFindings>,
): Promise<CloseCheck> {
  if (!enabled || mode === "off") {
    return { status: "off", blocking: false, problems: [], warnings: [] };
  }

  const { problems = [], warnings = [] } = await Promise.resolve()
    .then(run)
    .catch((cause): CheckFindings => ({ problems: [{ message: messageOf(cause) }] }));
  const failed = problems.length > 0;

  return {
    status: failed ? "failed" : "passed",
    blocking: failed && mode === "strict",
    problems,
    warnings,
  };
}
