import type { Problem } from "../errors/wavegate-error.ts";
import { parseFrontmatter } from "../store/frontmatter.ts";
import { refuseNewer } from "../store/json-lines.ts";
import { type MarkdownLine, parseMarkdownLines } from "../text/parse-markdown.ts";
import { oneLine } from "../text/phrases.ts";
import { FORMAT_VERSION, KINDS, type Kind } from "./kinds.ts";

const FIELD = /^(?:[-*+]\s+)?[*_]{0,2}(priority|labels|needs|issue)[*_]{0,2}\s*:[*_]{0,2}\s*(.*)$/i;

/** A heading and the lines up to the next of its level or above. */
export interface Section {
  title: string;
  line: number;
  lines: MarkdownLine[];
}

/** What becomes one issue. `lines` are those after its fields. */
export interface Item extends Section {
  fields: Partial<Record<string, { value: string; line: number }>>;
}

export interface PlanDocument {
  /** Relative to the project, with forward slashes. */
  file: string;
  data: Record<string, unknown>;
  kind: Kind | undefined;
  /** The document's own heading. Its issue is the epic. */
  head: Item | undefined;
  sections: Section[];
  items: Item[];
  /** Faults that keep it from being read rightly. */
  problems: Problem[];
}

/** How titles are compared: whatever their case, spacing, emphasis and closing punctuation. */
export const titleKey = (title: string): string =>
  oneLine(title.normalize().replace(/[*_`]/g, ""))
    .replace(/^\d+[.)] |[.:]$/g, "")
    .toLowerCase();

function partsAt(level: number, lines: readonly MarkdownLine[]): Section[] {
  const parts: Section[] = [];
  let current: Section | undefined;
  for (const line of lines) {
    const [, marks = "", title = ""] = (!line.fenced && /^(#{1,6})\s+(.*)$/.exec(line.text)) || [];
    if (marks.length === level) {
      current = { title: oneLine(title).replace(/ #+$/, ""), line: line.number, lines: [] };
      parts.push(current);
    } else if (marks && marks.length < level) {
      current = undefined;
    } else {
      current?.lines.push(line);
    }
  }

  return parts;
}

/** Fields stand right under the heading. Further down, a line such as "Needs: more thought" is prose. */
function toItem({ lines, ...part }: Section): Item {
  const firstProse = lines.findIndex(
    ({ text, fenced }) => fenced || (text !== "" && !FIELD.test(text)),
  );
  const end = firstProse < 0 ? lines.length : firstProse;
  const fields = lines.slice(0, end).flatMap(({ text, number }) => {
    const [, name, value = ""] = FIELD.exec(text) ?? [];
    return name ? [[name.toLowerCase(), { value: oneLine(value), line: number }]] : [];
  });

  return { ...part, fields: Object.fromEntries(fields), lines: lines.slice(end) };
}

/** The lines as they were written, without comments. */
export function proseOf(lines: readonly MarkdownLine[]): string {
  return lines
    .map(({ raw, text, fenced }) => (text || fenced ? raw : ""))
    .join("\n")
    .trim();
}

export function sectionNamed(
  { sections }: Pick<PlanDocument, "sections">,
  title: string,
): Section | undefined {
  return sections.find((section) => titleKey(section.title) === titleKey(title));
}

export function parseDocument(text: string, file: string): PlanDocument {
  const { data, bodyLine, problems } = parseFrontmatter(text, file);
  refuseNewer(file, data.format, FORMAT_VERSION);
  const lines = parseMarkdownLines(text).slice(bodyLine - 1);
  const [head] = partsAt(1, lines).map(toItem);
  const sections = partsAt(2, lines);
  const lists = sections.filter(({ title }) => titleKey(title) === "issues");
  const items = lists.flatMap((list) => partsAt(3, list.lines).map(toItem));
  const kind = KINDS.find((known) => known === String(data.kind).trim().toLowerCase());

  return { file, data, kind, head, sections, items, problems };
}
