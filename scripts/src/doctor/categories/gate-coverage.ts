import { existsSync } from "node:fs";
import { join } from "node:path";
import { type PlannedCheck, STANDARD_KINDS } from "../../gate/gate-plan.ts";
import { resolveGate } from "../../gate/resolve-gate.ts";
import type { CheckKind } from "../../gate/types.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorCheck,
  type DoctorContext,
  fail,
  pass,
  skip,
  warn,
} from "../check.ts";
import { hidesExitCode, whyCannotRun } from "../command-problems.ts";

const named = ({ name, command, source }: PlannedCheck): string =>
  `${name}: \`${command}\` (${source})`;

function problemsOf(root: string, check: PlannedCheck): string[] {
  const command = check.command ?? "";
  const cwd = join(root, check.cwd);
  const problems = whyCannotRun(command, root, cwd);
  if (hidesExitCode(command, cwd)) problems.push("it cannot fail");

  return problems.map((problem) => `${named(check)}: ${problem}.`);
}

function coverageOf(kind: CheckKind, { root, config }: DoctorContext): CheckVerdict {
  const planned = resolveGate(root, config).checks.filter((check) => check.kind === kind);
  const isDue = ({ command, awaits, cwd }: PlannedCheck): boolean =>
    command !== null && (awaits === null || existsSync(join(root, cwd, awaits)));
  const due = planned.filter(isDue);
  if (due.length === 0) {
    if (kind === "other") return skip("The policy names no other checks.");

    const why = planned.map(({ name, note, awaits }) => {
      const reason = note ?? `It waits for ${awaits}.`;
      return `${name}: ${reason}`;
    });
    return kind === "test" ? fail(...why) : warn(...why);
  }

  const problems = due.flatMap((check) => problemsOf(root, check));
  return problems.length > 0
    ? fail(...problems)
    : pass(...due.map((check) => `${named(check)}: nothing is missing.`));
}

function gateCheck(kind: CheckKind): DoctorCheck {
  const place =
    kind === "other" ? "the gate policy" : `${kind}-command in Session Config or the gate policy`;
  return {
    id: `gate-${kind}`,
    title:
      kind === "other"
        ? "The gate's other checks can run and can fail"
        : `The ${kind} check can run and can fail`,
    fix: `Install what is missing, or put a real command in ${place}. Then run: wavegate gate`,
    run: (subject) => coverageOf(kind, subject),
  };
}

export const gateCoverage: DoctorCategory = {
  name: "Quality Gate Coverage",
  weight: 20,
  checks: concurrently([...STANDARD_KINDS, "other" as const].map(gateCheck)),
};
