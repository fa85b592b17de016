const PRIORITIES = ["critical", "high", "medium", "low"] as const;
const STATUSES = ["ready", "in-progress", "review", "blocked"] as const;

export type Priority = (typeof PRIORITIES)[number];
export type IssueStatus = (typeof STATUSES)[number];

/** The value of a label such as `priority:high`, `priority::high` or `Priority: High`. */
function valueIn(scope: string, label: string): string | undefined {
  const [, name, value] = /^([^:]+)::?(.+)$/.exec(label.toLowerCase()) ?? [];
  return name?.trim() === scope ? value?.trim().replace(/[ _]/g, "-") : undefined;
}

function firstOf<Value extends string>(
  scope: string,
  known: readonly Value[],
  labels: string[],
): Value | null {
  return known.find((value) => labels.some((label) => valueIn(scope, label) === value)) ?? null;
}

export function priorityOf(labels: string[]): Priority | null {
  return firstOf("priority", PRIORITIES, labels);
}

/** With several status labels, the one furthest from `ready` counts. */
export function statusOf(labels: string[]): IssueStatus | null {
  return firstOf("status", STATUSES.toReversed(), labels);
}

/** The labels to add and remove so that an issue has this status and no other. */
export function statusChange(
  labels: string[],
  status: IssueStatus | null,
): { add: string[]; remove: string[] } {
  const present = labels.filter((label) => valueIn("status", label) !== undefined);
  const remove = present.filter((label) => valueIn("status", label) !== status);
  return { add: status && remove.length === present.length ? [`status:${status}`] : [], remove };
}

/** Whether two names mean one label, whatever their letter case and number of colons. */
export function sameLabel(one: string, other: string): boolean {
  const normalize = (label: string): string => label.toLowerCase().replace(/\s*::?\s*/, ":");
  return normalize(one) === normalize(other);
}
