import type { Screenshot } from "../types.ts";

export const shotName = ({ page, size }: Screenshot): string => `${page} (${size})`;

/** Whether only the user can settle it, by accepting the picture or not. */
export const awaitsAcceptance = ({ status }: Screenshot): boolean =>
  status === "changed" || status === "new" || status === "rewritten";

/** How a page came out, in a sentence or a few. */
export function describeShot({ status, percent, threshold, errors, design }: Screenshot): string {
  const differ = percent ? `${percent}% of pixels differ` : "No pixel differs";
  const outcome = {
    same: `${differ}.`,
    changed: `${differ}, and ${threshold}% may.`,
    new: "It has no baseline.",
    rewritten: "Its baseline was changed in this session, which only the user may do.",
    broken: errors.join("; "),
  }[status];
  return design ? `${outcome} It matches its design by ${design.score}%.` : outcome;
}

/** Each picture that there is of it, with its label. */
export function picturesOf({ before, after, diff, design }: Screenshot): [string, string][] {
  const all = { before, after, diff, "diff against the design": design?.diff };
  return Object.entries(all).flatMap(([label, file]) => (file ? [[label, file]] : []));
}

/** A page's outcome and the paths of its pictures, one to a line. */
export const shotLines = (shot: Screenshot): string[] => [
  `${shotName(shot)}: ${describeShot(shot)}`,
  ...picturesOf(shot).map(([label, file]) => `  ${label}: ${file}`),
];
