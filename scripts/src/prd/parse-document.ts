import type { Problem } from "../errors/wavegate-error.ts";
import { parseFrontmatter } from "../store/frontmatter.ts";
import { refuseNewer } from "../store/json-lines.ts";
import { type MarkdownLine, parseMarkdownLines } from "../text/parse-markdown.ts";
import { oneLine } from "../text/phrases.ts";
import { type DocumentKind, FORMAT_VERSION, KINDS } from "./kinds.ts";

const FIELD = /^(?:[-*+]\s+)?[*_]{0,2}(priority|labels|needs|issue)[*_]{0,2}\s*:[*_]{0,2}\s*(.*)$/i;

/** A heading and the lines up to the next of its level or above. */
export interface DocumentSection {
  title: string;
  line: number;
  lines: MarkdownLine[];
}

/**
 * A section that becomes one issue. `fields` are its `Priority:`, `Needs:` and similar lines, and
 * `lines` is the text after them.
 */
export interface Item extends DocumentSection {
  fields: Partial<Record<string, { value: string; line: number }>>;
}

export interface PlanDocument {
  /** Relative to the project, with forward slashes. */
  file: string;
  data: Record<string, unknown>;
  kind: DocumentKind | undefined;
  /** The document's own heading. Its issue is the epic. */
  head: Item | undefined;
  sections: DocumentSection[];
  items: Item[];
  /** Problems that keep the file from being read correctly, such as invalid frontmatter. */
  problems: Problem[];
}

/**
 * The form in which titles are compared: without case, extra spaces, emphasis, numbering or closing
 * punctuation.
 */
export const titleKey = (title: string): string =>
  oneLine(title.normalize().replace(/[*_`]/g, ""))
    .replace(/^\d+[.)] |[.:]$/g, "")
    .toLowerCase();

function sectionsAt(level: number, lines: readonly MarkdownLine[]): DocumentSection[] {
  const sections: DocumentSection[] = [];
  let current: DocumentSection | undefined;
  for (const line of lines) {
    const heading = line.fenced ? null : /^(#{1,6})\s+(.*)$/.exec(line.text);
    const [, marks = "", title = ""] = heading ?? [];
    if (marks.length === level) {
      current = { title: oneLine(title).replace(/ #+$/, ""), line: line.number, lines: [] };
      sections.push(current);
    } else if (marks && marks.length < level) {
      current = undefined;
    } else {
      current?.lines.push(line);
    }
  }

  return sections;
}

/**
 * Fields stand right under the heading. Further down, a line such as "Needs: more thought" is
 * prose.
 */
function toItem({ lines, ...section }: DocumentSection): Item {
  const firstProse = lines.findIndex(
    ({ text, fenced }) => fenced || (text !== "" && !FIELD.test(text)),
  );
  const end = firstProse < 0 ? lines.length : firstProse;

  const fields: Item["fields"] = {};
  for (const { text, number } of lines.slice(0, end)) {
    const [, name, value = ""] = FIELD.exec(text) ?? [];
    if (name) fields[name.toLowerCase()] = { value: oneLine(value), line: number };
  }

  return { ...section, fields, lines: lines.slice(end) };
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
): DocumentSection | undefined {
  return sections.find((section) => titleKey(section.title) === titleKey(title));
}

export function parseDocument(text: string, file: string): PlanDocument {
  const { data, bodyLine, problems } = parseFrontmatter(text, file);
  refuseNewer(file, data.format, FORMAT_VERSION);

  const lines = parseMarkdownLines(text).slice(bodyLine - 1);
  const [head] = sectionsAt(1, lines).map(toItem);
  const sections = sectionsAt(2, lines);
  const lists = sections.filter(({ title }) => titleKey(title) === "issues");
  const items = lists.flatMap((list) => sectionsAt(3, list.lines).map(toItem));
  const kind = KINDS.find((known) => known === String(data.kind).trim().toLowerCase());

  return { file, data, kind, head, sections, items, problems };
}
