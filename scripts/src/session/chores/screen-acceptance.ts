import type { AcceptanceResult } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { runGate } from "../../gate/run-gate.ts";
import { screensCheckOf, withScreens } from "../../gate/screens/screens-plan.ts";
import { writeAtomic } from "../../store/files.ts";

/**
 * Opens a page that a task names. Errors fail the task. A new look does not, since it may be what
 * the task was for: the reviewer sees the pictures, and the full gate waits for the user.
 */
export async function runScreenAcceptance(
  root: string,
  { pinned }: SessionState,
  page: string,
  log: string,
): Promise<AcceptanceResult> {
  const name = screensCheckOf(pinned.gate)?.name;
  const plan = withScreens(pinned.gate, { names: [page] });
  const options = { root, plan, since: pinned.tree, scanFiles: [] };
  const run = name ? await runGate({ ...options, variant: "full-gate", only: [name] }) : undefined;
  const checks = run?.checks ?? [];
  const { screens = [], tail = "", note } = checks.find((check) => check.name === name) ?? {};

  const passed = screens.length > 0 && screens.every(({ status }) => status !== "broken");
  const failed = checks.filter(({ status }) => status === "fail").map((check) => check.tail);
  const lines =
    screens.length > 0
      ? [passed ? "It loads without errors" : "It has errors", tail]
      : ["It was not opened", note ?? "The gate has no screens.", ...failed];
  const output = lines.filter(Boolean).join("\n");
  writeAtomic(log, `${output}\n`);
  return { run: `screen: ${page}`, passed, output, log, durationMs: run?.durationMs ?? 0, screens };
}
