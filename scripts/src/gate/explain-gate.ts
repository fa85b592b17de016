import { isJob } from "./check-job.ts";
import { notRun } from "./check-result.ts";
import type { GatePlan } from "./gate-plan.ts";
import { maskResult } from "./mask-result.ts";
import { type Focus, prepareJobs } from "./prepare-jobs.ts";
import { type CheckChoice, commandsFor, selectChecks } from "./select-checks.ts";
import type { CheckKind, Unchecked } from "./types.ts";

export interface ExplainedCheck {
  name: string;
  kind: CheckKind;
  /** As it would run; null where there is none, or the check is computed. */
  command: string | null;
  cwd: string;
  source: string;
  why: string;
  runs: boolean;
  blocking: boolean;
  needs: string[];
  /** The names of the variables that the gate sets for it. */
  env: string[];
  /** Why it would not run, or how its command was changed. */
  note: string | null;
}

export interface GateExplanation {
  checks: ExplainedCheck[];
  unchecked: Unchecked[];
  /** Fixtures, examples and vendored code that have a manifest. */
  not_parts: string[];
}

const SOURCES: Record<string, string> = {
  policy: "The gate policy sets it.",
  "--config": "--config sets it.",
  "session-config": "Session Config sets it.",
  default: "No stack was found, so this is the default.",
};

/** What a run would do and why. It starts none of the project's commands and writes nothing. */
export async function explainGate(
  root: string,
  plan: GatePlan,
  choice: CheckChoice,
  focus?: Focus,
): Promise<GateExplanation> {
  const chosen = selectChecks(plan, choice);
  const entries = [
    ...(await prepareJobs(root, plan, commandsFor(plan, chosen), focus)),
    ...chosen.filter(({ computed }) => computed).map((check) => notRun(check, null)),
  ];
  const checks: ExplainedCheck[] = [];

  for (const entry of entries) {
    const check = isJob(entry) ? entry.check : plan.checks.find(({ name }) => name === entry.name);
    if (!check) continue;

    const hosted =
      isJob(entry) && entry.host && `${entry.host} does its work, so it runs only if that fails.`;
    const note = isJob(entry)
      ? [...entry.remarks, hosted].filter(Boolean).join(" ") || null
      : entry.note;
    const { name, kind, command, source, blocking } = await maskResult({
      ...notRun(check, note),
      command: entry.command,
    });
    const why = check.why ?? SOURCES[source] ?? "";
    const { cwd, needs, env = {} } = check;
    checks.push({
      name,
      kind,
      command,
      cwd,
      source,
      why,
      runs: isJob(entry) || check.computed !== undefined,
      blocking,
      needs,
      env: Object.keys(env),
      note,
    });
  }

  return { checks, unchecked: plan.unchecked ?? [], not_parts: plan.passedOver ?? [] };
}
