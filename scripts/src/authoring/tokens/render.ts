import type { SizeBudget } from "./budgets.ts";
import { type FileCost, totalCost } from "./measure.ts";

const formatNumber = (amount: number): string => amount.toLocaleString("en-US");

/** A table of files, then the budgets that span files and any that is exceeded. */
export function renderCosts(files: FileCost[], budgets: SizeBudget[]): string {
  if (files.length === 0) {
    return "No instruction files, commands, skills, agents or output styles were found.";
  }

  const row = (cells: string[], name: string): string =>
    `${cells.map((cell) => cell.padStart(8)).join("")}  ${name}`;
  const keys = ["alwaysLoaded", "tokens", "bytes"] as const;

  const rowOf = (group: FileCost[], name: string): string =>
    row(
      keys.map((key) => formatNumber(totalCost(group, key))),
      name,
    );

  return [
    row(["always", "tokens", "bytes"], "file (tokens are estimates)"),
    ...files.map((file) => rowOf([file], file.file)),
    rowOf(files, "total"),
    ...budgets
      .filter(({ file, used, limit }) => used > limit || file === undefined)
      .map(
        ({ name, used, limit, unit }) =>
          `${name}: ${formatNumber(used)} of ${formatNumber(limit)} ${unit}`,
      ),
  ].join("\n");
}
