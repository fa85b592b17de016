import type { SessionState } from "../../engine/state.ts";
import { runGate } from "../../gate/run-gate.ts";
import type { GateRun, Variant } from "../../gate/types.ts";

export function runBaseline(root: string, { pinned }: SessionState): Promise<GateRun> {
  return runGate({ root, plan: pinned.gate, variant: "baseline", everyCheck: true });
}

/**
 * Runs the gate as it was configured when the session started. The scans for debug artifacts and
 * secrets read only the lines that the session added to `files`.
 */
export function runSessionGate(
  root: string,
  { pinned }: SessionState,
  variant: Variant,
  files: string[],
): Promise<GateRun> {
  return runGate({ root, plan: pinned.gate, variant, since: pinned.tree, scanFiles: files });
}
