import { count } from "../../text/phrases.ts";
import { productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { findingForFile } from "../raw-findings.ts";
import type { Probe } from "../types.ts";

// `any` where a type stands. In a constraint such as `T extends Box<any>`, and in `(...args:
// any[])`, it loses no type information, so those are not matched.
const ANY =
  /\bany\b(?<=(?:[:<,|=]|\bas)\s*any)(?<!\.\.\.\w+: any|\bextends [^=;{\n]{0,80})(?=\s*(?:[,;)>=|&{}[\]]|$))/gm;
/** The file has a variable named `any`. */
const VARIABLE = /\b(?:const|let|var|import) (?:\{[^}:]*\bany\b|any\b)/;

/** Text after which `any` can only be a type, even in a file that has such a variable. */
const BEFORE_A_TYPE = /(?:\bas |<|[(,] ?\w+\??: )$/;

function usesOfAny(file: ProjectFile): RegExpExecArray[] {
  const { text } = file;
  const found = file.find(ANY, "code");
  if (found.length === 0 || !VARIABLE.test(text)) return found;

  return found.filter(({ index }) =>
    BEFORE_A_TYPE.test(text.slice(Math.max(0, index - 40), index)),
  );
}

export const anyTypes: Probe = {
  name: "any-types",
  scopes: ["code"],
  run({ project }) {
    const files = productCode(project).filter(({ extension }) =>
      /^(?:[cm]?ts|tsx|vue|svelte)$/.test(extension),
    );
    if (files.length === 0) return { skipped: "There is no TypeScript." };

    const findings = files.flatMap((file) => {
      const uses = usesOfAny(file);
      return findingForFile(file, uses, {
        rule: "explicit-any",
        title: `${count(uses.length, "use")} of any in ${file.name}`,
        severity: uses.length >= 10 ? "medium" : "low",
        confidence: 75,
        fix: "Give the real type, or use unknown and narrow it.",
      });
    });

    return { findings };
  },
};
