import type { AuditCheck } from "../doctor/scoring.ts";
import { codeSpan } from "../text/markdown.ts";
import type { RepoAudit } from "./audit-repo.ts";

const outOfTen = (score: number | null): string =>
  score === null ? "not scored" : `${score} / 10`;

function describeCheck({ title, status, evidence, fix }: AuditCheck): string {
  const heading = `- **${status}** ${title}`;
  if (status === "pass") return heading;

  const details = evidence.map(codeSpan);
  if (fix) details.push(`Fix: ${fix}`);
  return [heading, ...details.map((detail) => `  - ${detail}`)].join("\n");
}

export function renderAudit({ score, complete, stacks, categories, warnings }: RepoAudit): string {
  const rows = categories.map(({ name, score, checks }) => {
    const counts = ["fail", "warn", "unknown"].map(
      (wanted) => checks.filter(({ status }) => status === wanted).length,
    );
    return `| ${[name, outOfTen(score), ...counts].join(" | ")} |`;
  });
  const stack = stacks.join(", ") || "none detected";
  const caveat = complete ? "" : " Not everything could be checked.";

  return [
    "# Repository audit",
    `Score: ${outOfTen(score)}. Stack: ${stack}.${caveat}`,
    ...warnings.map(codeSpan),
    ["| Category | Score | Fail | Warn | Unknown |", "|---|---|---|---|---|", ...rows].join("\n"),
    ...categories.flatMap(({ name, checks }) => [
      `## ${name}`,
      checks.map(describeCheck).join("\n"),
    ]),
  ].join("\n\n");
}
