import { addCounts, type Counts } from "../tool.ts";

const COUNT_OF: Record<string, keyof Counts> = {
  tests: "total",
  pass: "passed",
  fail: "failed",
  cancelled: "failed",
  skip: "skipped",
  skipped: "skipped",
  todo: "skipped",
};

/**
 * Adds a closing line such as "# pass 3" or "ℹ pass 3" to `counts`. Returns whether the text was
 * such a line.
 */
export function readTotal(text: string, counts: Counts): boolean {
  const [, word = "", amount] =
    /^[#ℹ] (tests|pass|fail|cancelled|skip|skipped|todo) +(\d+)$/.exec(text) ?? [];
  const name = COUNT_OF[word];
  if (name) addCounts(counts, { failed: 0, skipped: 0, passed: 0, [name]: Number(amount) });
  return name !== undefined;
}
