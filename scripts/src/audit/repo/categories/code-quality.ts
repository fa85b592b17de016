import { type Category, gateHas, probed } from "../check.ts";

export const codeQuality: Category = {
  name: "Code Quality",
  checks: (facts) => [
    gateHas(facts, "lint", "There is a lint command", "warn"),
    gateHas(facts, "typecheck", "There is a type check", "warn"),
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
