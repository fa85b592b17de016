import { type DeadReference, findDeadReferences } from "../project/references.ts";
import type { Probe, RawFinding } from "../types.ts";

const INSTRUCTIONS =
  /(?:^|\/)(?:CLAUDE(?:\.local)?|AGENTS|GEMINI|copilot-instructions)\.md$|^\.(?:claude|cursor)\/rules\//;
/** Records of the past and plans for the future name files that are rightly absent. */
const NOT_ABOUT_TODAY =
  /(?:^|\/)(?:change(?:log|s)|history|news|release[-_]?notes|migrat\w+|upgrad\w+|roadmap|todo)\b|(?:^|\/)(?:adrs?|decisions|prds?|retros?|plans|rfcs?|archive|blog|templates|\.changeset)\//i;
/** A README that shows how to set up a new project describes that project's scripts. */
const STARTS_A_PROJECT = /\b(?:npm|pnpm|yarn|bun) (?:init|create)\b|npx create-|"scripts":/;

export function confidenceOf(
  { kind, name, file, removed }: DeadReference,
  isInstruction: boolean,
): number {
  if (kind === "link") return 90;
  // A path outside the project may exist on a teammate's machine.
  if (/^[~/]/.test(name)) return 40;
  if (removed) return name.includes("/") ? 90 : 65;
  if (isInstruction) return 80;

  // Other docs describe the reader's own project as often as they describe this one.
  const isForDevelopers = /^(?:CONTRIBUTING|DEVELOP)/i.test(file.name);
  const isOwnReadme = /^README/i.test(file.path) && !STARTS_A_PROJECT.test(file.text);
  return isForDevelopers || (kind === "command" && isOwnReadme) ? 70 : 45;
}

export const deadReferences: Probe = {
  name: "dead-references",
  scopes: ["session"],
  async run({ project }) {
    const documents = project.targets.filter(
      ({ path, extension, role }) =>
        /^md[xc]?$/.test(extension) && role === "own" && !NOT_ABOUT_TODAY.test(path),
    );
    if (documents.length === 0) return { skipped: "There is no markdown." };

    const findings = (await findDeadReferences(project, documents)).map((reference): RawFinding => {
      const { kind, name, reason, file, line, removed } = reference;
      return {
        rule: `dead-${kind}`,
        key: name,
        title: `Dead ${kind} in ${file.name}: ${name}`,
        severity: INSTRUCTIONS.test(file.path) ? "medium" : "low",
        confidence: confidenceOf(reference, INSTRUCTIONS.test(file.path)),
        file: file.path,
        line: line.number,
        evidence: [
          { file: file.path, line: line.number, text: line.text },
          { text: removed ? `${reason} A commit removed it.` : reason },
        ],
        fix: "Name what took its place, or take the mention out.",
      };
    });

    return { findings };
  },
};
