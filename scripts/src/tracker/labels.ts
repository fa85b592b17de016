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

/** `status` for `Status: ready`. */
export const scopeOf = (label: string): string | undefined =>
  /^([^:]+):/.exec(label)?.[1]?.trim().toLowerCase();

/**
 * The labels to add and remove so that an issue has this status and none of our others. A status
 * of the team's own, such as `status: needs-design`, stays.
 */
export function statusChange(
  labels: string[],
  status: IssueStatus | null,
): { add: string[]; remove: string[] } {
  const present = labels.filter((label) => statusOf([label]) !== null);
  const remove = present.filter((label) => valueIn("status", label) !== status);
  return { add: status && remove.length === present.length ? [`status:${status}`] : [], remove };
}

/** Whether two names mean one label, whatever their letter case, colons and spaces. */
export function sameLabel(one: string, other: string): boolean {
  const normalize = (label: string): string =>
    label
      .toLowerCase()
      .replace(/\s*::?\s*/, ":")
      .replace(/(?<=:.*)[ _]/g, "-");
  return normalize(one) === normalize(other);
}
