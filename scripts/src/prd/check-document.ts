import type { Problem } from "../errors/wavegate-error.ts";
import { sortByNeeds } from "../plan/needs-graph.ts";
import { didYouMean } from "../text/nearest.ts";
import { priorityOf } from "../tracker/labels.ts";
import { openChecklist } from "../tracker/rank.ts";
import { type DocumentKind, KINDS, questionsOf } from "./kinds.ts";
import { type Item, type PlanDocument, proseOf, sectionNamed, titleKey } from "./parse-document.ts";
import { filingOf, isIssueNumber, needsOf, priorityLabelOf } from "./read-item.ts";

const PLACEHOLDER = /\bTBD\b|^(?:[-*+] (?:\[ \] )?)?(?:TODO\b|tbd\b|\?+$|\.{3}$|…$)/;

type LineProblem = { line: number; message: string };

/** The items in dependency order, and any cycles among them. */
export function inDependencyOrder({ items }: PlanDocument): { sorted: Item[]; cycles: string[][] } {
  const nodes = items.map((item) => ({
    id: titleKey(item.title),
    needs: needsOf(item, items).map(titleKey),
    item,
  }));
  const { sorted, cycles } = sortByNeeds(nodes);
  return { sorted: sorted.map(({ item }) => item), cycles };
}

function sectionProblems(document: PlanDocument, kind: DocumentKind): LineProblem[] {
  const problems: LineProblem[] = [];
  for (const { section, question } of questionsOf(kind)) {
    const found = sectionNamed(document, section);
    if (!found) {
      problems.push({ line: 1, message: `The section "## ${section}" is missing. ${question}` });
      continue;
    }

    const needsItems = section === "Issues" && kind !== "retro";
    const isEmpty = needsItems ? document.items.length === 0 : !proseOf(found.lines);
    if (isEmpty) {
      problems.push({ line: found.line, message: `"${section}" is not filled in. ${question}` });
    }
  }

  return problems;
}

/**
 * Placeholders and open questions. A retro's "Numbers" section is generated, so it is not checked.
 */
function unfinishedLines(document: PlanDocument): LineProblem[] {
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

function issueLineProblems(item: Item): LineProblem[] {
  const { number, pending } = filingOf(item);
  if (item.fields.issue === undefined || number || pending) return [];

  const message = '"Issue:" must be a number such as #12. Delete the line to have the issue filed.';
  return [{ line: item.fields.issue.line, message }];
}

function itemProblems(item: Item, items: readonly Item[]): LineProblem[] {
  const { title, line, fields } = item;
  const titles = items.map((other) => titleKey(other.title));
  const problems: LineProblem[] = [];

  const firstWithTitle = items[titles.indexOf(titleKey(title))];
  if (firstWithTitle !== item) {
    problems.push({ line, message: `Two issues are called "${title}".` });
  }

  if (!filingOf(item).number && openChecklist(proseOf(item.lines)).length === 0) {
    problems.push({
      line,
      message: `"${title}" has no acceptance. Add "- [ ] " lines that can be checked.`,
    });
  }

  if (!priorityOf([priorityLabelOf(item)])) {
    problems.push({
      line: fields.priority?.line ?? line,
      message: `The priority "${fields.priority?.value}" is not one of: critical, high, medium, low.`,
    });
  }

  for (const need of needsOf(item, items)) {
    if (isIssueNumber(need) || titles.includes(titleKey(need))) continue;
    problems.push({
      line: fields.needs?.line ?? line,
      message: `No issue here is called "${need}".${didYouMean(need, titles)}`,
    });
  }

  return [...problems, ...issueLineProblems(item)];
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

  const found: LineProblem[] = [
    ...(head
      ? issueLineProblems(head)
      : [{ line: 1, message: 'It has no title. Add a "# " heading.' }]),
    ...sectionProblems(document, kind),
    ...unfinishedLines(document),
    ...items.flatMap((item) => itemProblems(item, items)),
    ...inDependencyOrder(document).cycles.map((cycle) => ({
      line: items.find(({ title }) => titleKey(title) === cycle[0])?.line ?? 1,
      message: `These issues need each other: ${cycle.join(" → ")}.`,
    })),
  ];

  return found.map((problem) => ({ file, ...problem })).sort((a, b) => a.line - b.line);
}
