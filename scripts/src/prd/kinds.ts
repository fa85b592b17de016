import { readFileSync } from "node:fs";
import { pluginPath } from "../process/plugin.ts";
import { decodeText } from "../text/decode.ts";

export const PRD_KINDS = ["project", "feature", "defect", "risk", "debt"] as const;
export const KINDS = [...PRD_KINDS, "retro"] as const;
export type DocumentKind = (typeof KINDS)[number];

export const FORMAT_VERSION = 1;

/** The label that says what sort of work a document's issues are. */
export const TYPE_LABELS: Record<DocumentKind, string> = {
  project: "feature",
  feature: "feature",
  defect: "bug",
  risk: "enhancement",
  debt: "refactor",
  retro: "chore",
};

export function templateOf(kind: DocumentKind): string {
  return decodeText(readFileSync(pluginPath("templates", "plan", `${kind}.md`))).text;
}

/**
 * The `##` sections of a template, each with the question in the HTML comment under it. Both the
 * interview and `prd check` use these.
 */
export function questionsOf(kind: DocumentKind): { section: string; question: string }[] {
  const sections = templateOf(kind).matchAll(/^## (.+)\s+(?:<!--\s*(.+?)(?: -->)?$)?/gm);
  return [...sections].map(([, section = "", question = ""]) => ({ section, question }));
}
