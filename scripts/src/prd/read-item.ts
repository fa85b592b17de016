import { type Item, titleKey } from "./parse-document.ts";

/** What the "Issue:" line under a heading says. `pending` is the key of a write that may have been sent. */
export function filingOf({ fields }: Item): { number?: number; pending?: string } {
  const value = fields.issue?.value ?? "";
  const number = /^\\?#?(\d{1,9})$/.exec(value)?.[1];
  return number
    ? { number: Number(number) }
    : { pending: /^pending ([\da-f]{16})$/.exec(value)?.[1] };
}

function listOf(value: string, separator: RegExp): string[] {
  const entries = value.split(separator).map((entry) => entry.trim());
  return entries.filter((entry) => !/^(none|nothing|-)?\.?$/i.test(entry));
}

export const labelsOf = ({ fields }: Item): string[] => listOf(fields.labels?.value ?? "", /[,;]/);

export const priorityLabelOf = ({ fields }: Item): string =>
  `priority:${fields.priority?.value.toLowerCase() || "medium"}`;

/** The titles of other items and the numbers of issues, such as `#12`. A title may itself hold a comma. */
export function needsOf({ fields }: Item, items: readonly Item[]): string[] {
  const isTitle = (text: string): boolean =>
    items.some(({ title }) => titleKey(title) === titleKey(text));
  const split = (text: string, separator: RegExp): string[] =>
    isTitle(text) ? [text] : listOf(text, separator);
  return split(fields.needs?.value ?? "", /;/).flatMap((entry) => split(entry, /,/));
}

export const isIssueNumber = (need: string): boolean => /^#\d+$/.test(need);
