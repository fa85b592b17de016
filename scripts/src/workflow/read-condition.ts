import type { StepCondition } from "../engine/workflow.ts";

const STATUSES = ["passed", "failed", "skipped", "declined"];
const BY_STATUS = /^(not |!)? *(?:steps\.)?([\w-]+)[. ](passed|failed|skipped|declined)$/;
const BY_VALUE = /^(?:steps\.)?([\w-]+)(?:\.(output|status))? *(==|!=) *(.+)$/;

/** Reads a step's `when`. Undefined if it is in none of the known forms. */
export function readCondition(text: string): StepCondition | undefined {
  const [, not, step, status] = BY_STATUS.exec(text.trim()) ?? [];
  if (step && status) return { step, of: "status", value: status, negated: not !== undefined };

  const [, compared, of, operator, literal] = BY_VALUE.exec(text.trim()) ?? [];
  if (!compared || literal === undefined) return undefined;

  const value = literal.replace(/^(["'])(.*)\1$/, "$2");
  if (of === "status" && !STATUSES.includes(value)) return undefined;
  return { step: compared, of: of === "status" ? of : "output", value, negated: operator === "!=" };
}
