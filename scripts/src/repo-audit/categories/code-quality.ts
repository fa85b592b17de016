import { productCode } from "../../discovery/project/open-project.ts";
import type { AuditCheck } from "../../doctor/scoring.ts";
import {
  gateCommandCheck,
  notApplicable,
  probeCheck,
  type RepoCategory,
  type RepoFacts,
} from "../check.ts";

const UNTYPED = /^(?:[cm]?js|jsx|rb|sh|bash|zsh)$/;

function typeCheck(facts: RepoFacts): AuditCheck {
  const check = gateCommandCheck(facts, "typecheck", "There is a type check", "warn");
  const hasTypes = productCode(facts.project).some(({ extension }) => !UNTYPED.test(extension));
  return hasTypes || check.status === "pass"
    ? check
    : notApplicable(check.title, "The source is in no typed language.");
}

export const codeQuality: RepoCategory = {
  name: "Code Quality",
  checks: (facts) => [
    gateCommandCheck(facts, "lint", "There is a lint command", "warn"),
    typeCheck(facts),
    probeCheck(facts, "suppressions", "Suppressions give a reason"),
    probeCheck(facts, "any-types", "Types are not waived with any"),
    probeCheck(facts, "swallowed-errors", "Errors are not dropped"),
    probeCheck(facts, "oversized-files", "Files are of a workable size"),
    probeCheck(facts, "import-cycles", "Imports form no cycle"),
    probeCheck(facts, "churn-hotspots", "No file draws most of the changes"),
    probeCheck(facts, "stale-todos", "TODO comments are recent"),
    probeCheck(facts, "accessibility", "Markup meets basic accessibility"),
  ],
};
