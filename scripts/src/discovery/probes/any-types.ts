import { count } from "../../text/phrases.ts";
import { leadForFile } from "../leads.ts";
import { productCode } from "../project/open-project.ts";
import type { Probe } from "../types.ts";

// A constraint such as `T extends Box<any>` or `(...args: any[])` loses nothing, so it is let through.
const ANY =
  /\bany\b(?<=(?:[:<,|=]|\bas)\s*any)(?<!\.\.\.\w+: any|\bextends [^=;{\n]{0,80})(?=\s*(?:[,;)>=|&{}[\]]|$))/gm;
/** `any` is a legal name too. */
const VARIABLE = /\b(?:const|let|var|import) (?:\{[^}:]*\bany\b|any\b)/;

export const anyTypes: Probe = {
  name: "any-types",
  scopes: ["code"],
  run({ project }) {
    const files = productCode(project).filter(({ extension }) =>
      /^(?:[cm]?ts|tsx|vue|svelte)$/.test(extension),
    );
    if (files.length === 0) return { skipped: "There is no TypeScript." };

    const leads = files.flatMap((file) => {
      const found = file.find(ANY, "code");
      if (found.length === 0) return [];

      const hasVariable = VARIABLE.test(file.text);
      const uses = found.filter(
        ({ index }) =>
          !hasVariable ||
          /(?:\bas |<|[(,] ?\w+\??: )$/.test(file.text.slice(Math.max(0, index - 40), index)),
      );

      return leadForFile(file, uses, {
        rule: "explicit-any",
        title: `${count(uses.length, "use")} of any in ${file.name}`,
        severity: uses.length >= 10 ? "medium" : "low",
        confidence: 75,
        fix: "Give the real type, or use unknown and narrow it.",
      });
    });

    return { leads };
  },
};
