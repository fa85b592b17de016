import { readFileSync } from "node:fs";
import { judgeCommand } from "../../scripts/src/guard/judge-command.ts";
import type { GuardContext } from "../../scripts/src/guard/types.ts";

export const ROOT = "/home/dev/shop";

export function guardContext(changes: Partial<GuardContext> = {}): GuardContext {
  const root = changes.root ?? ROOT;
  const policy = { rules: [], regenerable: [], secrets: [], protectedBranches: [], warnings: [] };
  return { root, cwd: root, home: "/home/dev", policy, allowDestructive: () => false, ...changes };
}

/** The command is only ever read as text. */
export const judge = (command: string, changes?: Partial<GuardContext>) =>
  judgeCommand(command, guardContext(changes));

export const decide = (command: string, changes?: Partial<GuardContext>) =>
  judge(command, changes).verdict.decision;

export function corpus(
  name: string,
): { command: string; expect: string; kind: string; state?: string; limit?: true }[] {
  const text = readFileSync(new URL(`fixtures/${name}.jsonl`, import.meta.url), "utf8");
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
