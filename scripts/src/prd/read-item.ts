import { type Item, titleKey } from "./parse-document.ts";

/**
 * Reads the "Issue:" line under a heading: the issue's number, or `pending` with the key of a write
 * that may already have been sent.
 */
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

/**
 * What an item needs: titles of other items, and issue numbers such as `#12`. A title may itself
 * hold a comma, so text that is a whole title is not split.
 */
export function needsOf({ fields }: Item, items: readonly Item[]): string[] {
  const isTitle = (text: string): boolean =>
    items.some(({ title }) => titleKey(title) === titleKey(text));
  const split = (text: string, separator: RegExp): string[] =>
    isTitle(text) ? [text] : listOf(text, separator);
  return split(fields.needs?.value ?? "", /;/).flatMap((entry) => split(entry, /,/));
}

export const isIssueNumber = (need: string): boolean => /^#\d+$/.test(need);
