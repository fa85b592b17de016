import { allTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { withScratchCopy } from "../../gate/copy/make-copy.ts";
import { runGate } from "../../gate/run-gate.ts";
import type { GateRun, Variant } from "../../gate/types.ts";
import { isWriter } from "../../plan/types.ts";
import { withEnv } from "../../process/with-env.ts";
import { runGateWithRetry } from "./retry-gate.ts";

/** Stands in for the baseline of a session that may never need one. */
export const NO_BASELINE: GateRun = {
  variant: "baseline",
  passed: true,
  tree: null,
  durationMs: 0,
  checks: [],
  debugArtifacts: [],
  secrets: [],
  notes: [],
};

/** Once a task has written, the tree from before the session exists only in git. */
export async function runBaseline(root: string, state: SessionState): Promise<GateRun> {
  const { gate: plan, tree } = state.pinned;
  const options = { plan, variant: "baseline", everyCheck: true } as const;
  const isUntouched = !allTasks(state).some(({ task, start }) => start && isWriter(task));
  if (isUntouched) return runGateWithRetry({ root, ...options });

  return withScratchCopy(root, tree, { without: [], withBuildOutput: true }, ({ folder, env }) =>
    withEnv(env, () => runGate({ root: folder, ...options })),
  );
}

/**
 * Runs the gate as it was configured when the session started. The scans for debug artifacts and
 * secrets read only the lines that the session added to `files`.
 */
export function runSessionGate(
  root: string,
  { pinned, baseline }: SessionState,
  variant: Variant,
  files: string[],
): Promise<GateRun> {
  const options = { root, plan: pinned.gate, variant, since: pinned.tree, scanFiles: files };
  // Every wave is reviewed, and the quality wave is told what the tests did not notice before it.
  return runGateWithRetry({ ...options, alsoComputed: ["mutation"] }, baseline ?? undefined);
}
