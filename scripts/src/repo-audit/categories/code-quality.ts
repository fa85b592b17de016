import { productCode } from "../../discovery/project/open-project.ts";
import type { AuditCheck } from "../../doctor/scoring.ts";
import { gateHas, notApplicable, probed, type RepoCategory, type RepoFacts } from "../check.ts";

const UNTYPED = /^(?:[cm]?js|jsx|rb|sh|bash|zsh)$/;

function typeCheck(facts: RepoFacts): AuditCheck {
  const check = gateHas(facts, "typecheck", "There is a type check", "warn");
  const hasTypes = productCode(facts.project).some(({ extension }) => !UNTYPED.test(extension));
  return hasTypes || check.status === "pass"
    ? check
    : notApplicable(check.title, "The source is in no typed language.");
}

export const codeQuality: RepoCategory = {
  name: "Code Quality",
  checks: (facts) => [
    gateHas(facts, "lint", "There is a lint command", "warn"),
    typeCheck(facts),
    probed(facts, "suppressions", "Suppressions give a reason"),
    probed(facts, "any-types", "Types are not waived with any"),
    probed(facts, "swallowed-errors", "Errors are not dropped"),
    probed(facts, "oversized-files", "Files are of a workable size"),
    probed(facts, "import-cycles", "Imports form no cycle"),
    probed(facts, "churn-hotspots", "No file draws most of the changes"),
    probed(facts, "stale-todos", "TODO comments are recent"),
    probed(facts, "accessibility", "Markup meets basic accessibility"),
  ],
};
