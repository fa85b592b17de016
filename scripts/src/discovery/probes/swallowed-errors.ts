import type { Language } from "../../source/languages.ts";
import { productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { findingAt, NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

// Each matches a handler with nothing in it. A comment there is the author's reason, and so is not
// matched.
const EMPTY_CATCH = /\bcatch\s*(?:\([^(){}]*\))?\s*\{\s*\}/g;
const HANDLERS: Partial<Record<Language, RegExp>> = {
  javascript:
    /\bcatch\s*(?:(?:\([^(){}]*\))?\s*\{\s*\}|\(\s*(?:(?:\([^()]*\)|\w+)\s*=>|function\s*\([^()]*\))\s*\{\s*\}\s*\))/g,
  jvm: EMPTY_CATCH,
  csharp: EMPTY_CATCH,
  c: EMPTY_CATCH,
  swift: EMPTY_CATCH,
  php: EMPTY_CATCH,
  // Passing over one named exception is ordinary Python.
  python: /\bexcept(?: +(?:Base)?Exception(?: +as +\w+)?)? *:\s*(?:pass|\.\.\.)[ \t]*$/gm,
  ruby: /\brescue(?: +(?:StandardError|Exception))?(?: *=> *\w+)?[ \t]*\n\s*end\b/g,
  go: /\bif (?:[^{\n]*; *)?err != nil \{\s*\}(?! *else)/g,
  rust: /\bErr\(_\w*\) *=> *(?:\{\s*\}|\(\))/g,
};
/** `catch (ignored)` says that dropping the error is intended. */
const NAMED_AS_MEANT = /\b(?:ignored?|expected|unused)\s*\)/;
/** An error during clean-up is often dropped on purpose. */
const CLEAN_UP = /\b(?:close|release|unlink|rm|remove|kill|destroy|dispose|cancel|abort)\w*\(/i;

function inFile(file: ProjectFile): RawFinding[] {
  const pattern = file.language && HANDLERS[file.language];
  return (pattern ? file.find(pattern, "code") : []).flatMap(({ 0: handler, index }) => {
    const before = file.text
      .slice(Math.max(0, index - 400), index)
      .split("\n")
      .slice(-3)
      .join("\n");
    const restOfLine = file.text.slice(index + handler.length, index + handler.length + 20);
    const hasComment = /^;?[ \t]*(?:\/[/*]|#)/.test(restOfLine);
    if (NAMED_AS_MEANT.test(handler) || hasComment) return [];

    return findingAt(file, index, {
      rule: "empty-handler",
      // Empty handlers all look alike; what they guard tells them apart.
      key: before + handler,
      title: `An error is caught and dropped in ${file.name}`,
      severity: "medium",
      confidence: CLEAN_UP.test(before) ? 45 : 75,
      fix: "Handle it, pass it on, or say in the handler why it is safe to ignore.",
    });
  });
}

export const swallowedErrors: Probe = {
  name: "swallowed-errors",
  scopes: ["code"],
  run: ({ project }) =>
    productCode(project).length === 0
      ? NO_CODE
      : { findings: productCode(project).flatMap(inFile) },
};
