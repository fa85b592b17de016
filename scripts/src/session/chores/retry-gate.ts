import { failuresOf } from "../../gate/failures.ts";
import { type GateOptions, runGate } from "../../gate/run-gate.ts";
import type { GateRun } from "../../gate/types.ts";

/**
 * Runs the gate, and once more if a check fails anew. One that then passes on the same files is
 * flaky, and no agent could fix it. Checks that passed come from their receipts.
 */
export async function runGateWithRetry(options: GateOptions, baseline?: GateRun): Promise<GateRun> {
  const first = await runGate(options);
  const failed = failuresOf(first, baseline).map(({ check }) => check);
  const suspects = first.checks.filter(
    ({ name, fault, log }) => failed.includes(name) && !fault && log,
  );
  // A check that wrote files may pass the second time only because of them.
  if (suspects.length === 0 || first.tree === null) return first;

  const second = await runGate(options);
  const flaky = suspects.filter(({ name }) =>
    second.checks.some((check) => check.name === name && check.status === "pass"),
  );
  if (flaky.length === 0 || second.tree !== first.tree) return first;

  return {
    ...second,
    durationMs: first.durationMs + second.durationMs,
    flaky: flaky.map(({ name, diagnostics }) => ({
      check: name,
      tests: diagnostics.flatMap(({ test }) => test ?? []).slice(0, 10),
    })),
  };
}
