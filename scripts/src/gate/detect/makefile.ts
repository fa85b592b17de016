import type { ProjectFiles } from "./project-files.ts";

export const MAKEFILES = ["GNUmakefile", "makefile", "Makefile"];

interface MakeRule {
  prerequisites: string[];
  /** Its lines as the shell gets them, as far as plain assignments tell. */
  recipe: string[];
}

/** The rules of a folder's Makefile by target. Includes and conditions are not followed. */
export function makeRules(files: ProjectFiles): Map<string, MakeRule> {
  const text = files.text(files.first(...MAKEFILES) ?? "Makefile").replace(/\\\r?\n\s*/g, " ");
  const values = new Map([["MAKE", "make"]]);
  for (const [, name = "", value = ""] of text.matchAll(/^(\w+)\s*[:?]?=[ \t]*([^#\n]*)/gm)) {
    values.set(name, value.trim());
  }

  // What stays unknown becomes a shell variable, which no reader takes for a program's name.
  const expand = (line: string): string =>
    line.replace(/\$\$|\$[({](\w+)[)}]/g, (_, name?: string) =>
      name ? (values.get(name) ?? `\${${name}}`) : "$",
    );

  const rules = new Map<string, MakeRule>();
  // "test lint: build" and its indented lines, but not the assignment "CC := gcc".
  const RULE = /^([^\s#=:][^#=:\n]*):(?!:*=):?([^\n]*)((?:\r?\n(?:[\t#][^\n]*|(?=\r?\n)))*)/gm;
  for (const [, targets = "", rest = "", body = ""] of text.matchAll(RULE)) {
    const [needed = "", ...inline] = rest.replace(/#.*/, "").split(";");
    const lines = [inline.join(";"), ...body.split("\n").filter((line) => line.startsWith("\t"))];
    const recipe = lines.map((line) => expand(line.trim().replace(/^[@+-]+/, ""))).filter(Boolean);

    for (const target of targets.trim().split(/\s+/)) {
      const known = rules.get(target);
      rules.set(target, {
        prerequisites: [...(known?.prerequisites ?? []), ...(needed.match(/\S+/g) ?? [])],
        recipe: [...(known?.recipe ?? []), ...recipe],
      });
    }
  }
  return rules;
}
