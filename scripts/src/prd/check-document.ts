import type { Problem } from "../errors/wavegate-error.ts";
import { sortByNeeds } from "../plan/needs-graph.ts";
import { didYouMean } from "../text/nearest.ts";
import { priorityOf } from "../tracker/labels.ts";
import { openChecklist } from "../tracker/rank.ts";
import { KINDS, type Kind, questionsOf } from "./kinds.ts";
import { type Item, type PlanDocument, proseOf, sectionNamed, titleKey } from "./parse-document.ts";
import { filingOf, isIssueNumber, needsOf, priorityLabelOf } from "./read-item.ts";

const PLACEHOLDER = /\bTBD\b|^(?:[-*+] (?:\[ \] )?)?(?:TODO\b|tbd\b|\?+$|\.{3}$|…$)/;

type Fault = { line: number; message: string } | false;

/** The items with each after those that it needs. */
export function inOrder({ items }: PlanDocument): { sorted: Item[]; cycles: string[][] } {
  const nodes = items.map((item) => ({
    id: titleKey(item.title),
    needs: needsOf(item, items).map(titleKey),
    item,
  }));
  const { sorted, cycles } = sortByNeeds(nodes);
  return { sorted: sorted.map(({ item }) => item), cycles };
}

function sectionFaults(document: PlanDocument, kind: Kind): Fault[] {
  return questionsOf(kind).map(({ section, question }) => {
    const found = sectionNamed(document, section);
    if (!found) return { line: 1, message: `The section "## ${section}" is missing. ${question}` };
    const isEmpty =
      section === "Issues" && kind !== "retro"
        ? document.items.length === 0
        : !proseOf(found.lines);
    return isEmpty && { line: found.line, message: `"${section}" is not filled in. ${question}` };
  });
}

function looseEnds(document: PlanDocument): Fault[] {
  const written = document.sections.filter(({ title }) => titleKey(title) !== "numbers");
  const prose = written.flatMap(({ lines }) => lines).filter(({ fenced }) => !fenced);
  const questions = sectionNamed(document, "Open questions")?.lines ?? [];
  const unsettled = questions.filter(({ text }) => openChecklist(text).length > 0);
  const placeholders = prose.filter(({ text }) =>
    PLACEHOLDER.test(text.replace(/`[^`]*`/g, "code")),
  );

  return [
    ...placeholders.map(({ number }) => ({
      line: number,
      message: "This is still a placeholder.",
    })),
    ...unsettled.map(({ number }) => ({ line: number, message: "This question is still open." })),
  ];
}

function filingFault(item: Item): Fault {
  const { number, pending } = filingOf(item);
  const message = '"Issue:" must be a number such as #12. Delete the line to have the issue filed.';
  return (
    item.fields.issue !== undefined &&
    !number &&
    !pending && { line: item.fields.issue.line, message }
  );
}

function itemFaults(item: Item, items: readonly Item[]): Fault[] {
  const { title, line, fields } = item;
  const titles = items.map((other) => titleKey(other.title));
  const unknown = needsOf(item, items).filter(
    (need) => !isIssueNumber(need) && !titles.includes(titleKey(need)),
  );
  const lacksAcceptance = !filingOf(item).number && openChecklist(proseOf(item.lines)).length === 0;

  return [
    items[titles.indexOf(titleKey(title))] !== item && {
      line,
      message: `Two issues are called "${title}".`,
    },
    lacksAcceptance && {
      line,
      message: `"${title}" has no acceptance. Add "- [ ] " lines that can be checked.`,
    },
    !priorityOf([priorityLabelOf(item)]) && {
      line: fields.priority?.line ?? line,
      message: `The priority "${fields.priority?.value}" is not one of: critical, high, medium, low.`,
    },
    ...unknown.map((need) => ({
      line: fields.needs?.line ?? line,
      message: `No issue here is called "${need}".${didYouMean(need, titles)}`,
    })),
    filingFault(item),
  ];
}

/** All that keeps a PRD or a retro from being complete, in the order of its lines. */
export function checkDocument(document: PlanDocument): Problem[] {
  const { file, kind, head, items, problems } = document;
  if (problems.length > 0) return problems;
  if (!kind) {
    return [
      { file, line: 1, message: `The frontmatter needs "kind:" with one of: ${KINDS.join(", ")}.` },
    ];
  }

  const faults: Fault[] = [
    head ? filingFault(head) : { line: 1, message: 'It has no title. Add a "# " heading.' },
    ...sectionFaults(document, kind),
    ...looseEnds(document),
    ...items.flatMap((item) => itemFaults(item, items)),
    ...inOrder(document).cycles.map((cycle) => ({
      line: items.find(({ title }) => titleKey(title) === cycle[0])?.line ?? 1,
      message: `These issues need each other: ${cycle.join(" → ")}.`,
    })),
  ];

  return faults
    .flatMap((fault) => (fault ? { file, ...fault } : []))
    .sort((a, b) => a.line - b.line);
}
