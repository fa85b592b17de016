import { count } from "../../text/phrases.ts";
import { gateCommandCheck, probeCheck, type RepoCategory, requireAny } from "../check.ts";

export const testing: RepoCategory = {
  name: "Testing",
  checks(facts) {
    const tests = facts.project.files.filter(
      (file) =>
        file.language &&
        (file.role === "test" || (file.language === "rust" && file.text.includes("#[test]"))),
    );
    return [
      gateCommandCheck(facts, "test", "There is a test command", "fail"),
      requireAny("There are tests", tests.length > 0 ? [count(tests.length, "test file")] : [], {
        status: "fail",
        fix: "Start with the behaviour that would hurt most if it broke.",
      }),
      probeCheck(facts, "untested-source", "Tests reach the source"),
      probeCheck(facts, "idle-tests", "No test is skipped, focused or empty"),
    ];
  },
};
