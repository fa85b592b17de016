import type { ProjectFile } from "../project/project-file.ts";
import { type FindingDetails, findingAt } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

interface Element {
  tag: string;
  attributes: string;
  /** The markup before and after its opening tag. */
  before: string;
  after: string;
}

interface Rule extends Omit<FindingDetails, "confidence"> {
  tags: string[];
  breaks(element: Element): boolean;
}

const MARKUP = /^(?:html?|[jt]sx|vue|svelte|astro|erb|hbs|njk|twig|ejs)$/;
const OPENING = /<(img|html|iframe|button|a|input|select|textarea|div|span)(?=[\s/>])/g;
/** Attributes that are spread or templated in may hold anything. */
const UNKNOWN_ATTRIBUTES = /\{\s*\.\.\.|v-bind=|\s(?:\{[{%]|<[%?])/;
/** A comment just above the element switches off the project's own accessibility lint rule. */
const WAIVED = /(?:ignore|disable-next-line).*a11y.*\n\s*$/;
const NAMED = "aria-label|aria-labelledby|title";
/** A button's or link's content, where that is nothing or only an icon with no title. */
const NO_TEXT_CONTENT =
  /^\s*(?:<svg\b(?:(?!<title|aria-label|<\/svg>)[\s\S])*<\/svg>\s*|<i [^>]*><\/i>\s*)?<\/(?:button|a)>/;
const NEEDS_NO_LABEL =
  /type=["']?(?:hidden|submit|button|reset|image)|class(?:Name)?=["'](?:[^"']* )?hidden[ "']/;
/** A label, or a component that is named like one, that has been opened and not yet closed. */
const OPEN_LABEL =
  /<(?:label|\w*(?:Label|Field|Control))\b(?![\s\S]*<\/(?:label|\w*(?:Label|Field|Control))>)/;

/** Whether the element has one of the attributes, also as Vue, Svelte or Angular binds it. */
function has({ attributes }: Element, names: string): boolean {
  return new RegExp(String.raw`(?:[\s:{]|\[(?:attr\.)?)(?:${names})(?![\w-])`, "i").test(
    attributes,
  );
}

const RULES: Rule[] = [
  {
    rule: "image-alt",
    tags: ["img"],
    title: "An image has no alt text",
    severity: "medium",
    fix: 'Describe it in alt, or give alt="" if it is decoration.',
    breaks: (image) => !has(image, `alt|role|${NAMED}`),
  },
  {
    rule: "page-language",
    tags: ["html"],
    title: "The page does not name its language",
    severity: "low",
    fix: "Add a lang attribute.",
    breaks: (page) => !has(page, "lang"),
  },
  {
    rule: "frame-title",
    tags: ["iframe"],
    title: "A frame has no title",
    severity: "low",
    fix: "Add a title that says what it shows.",
    breaks: (frame) => !has(frame, NAMED),
  },
  {
    rule: "control-name",
    tags: ["button", "a"],
    title: "A button or link has no name to read out",
    severity: "medium",
    fix: "Give it text or an aria-label.",
    breaks: (control) =>
      (control.tag === "button" || has(control, "href")) &&
      !has(control, `${NAMED}|v-text|v-html|children|dangerouslySetInnerHTML`) &&
      NO_TEXT_CONTENT.test(control.after),
  },
  {
    rule: "field-label",
    tags: ["input", "select", "textarea"],
    title: "A form field has no label",
    severity: "medium",
    fix: "Wrap it in a label, or give it an id and a label, or an aria-label.",
    breaks: (field) =>
      !has(field, `id|${NAMED}`) &&
      !NEEDS_NO_LABEL.test(field.attributes) &&
      !OPEN_LABEL.test(field.before),
  },
  {
    rule: "mouse-only",
    tags: ["div", "span"],
    title: "A click handler cannot be reached by keyboard",
    severity: "medium",
    fix: "Use a button, or add a role, a tabindex and a key handler.",
    breaks: (box) =>
      /\s(?:on:?click|@click|v-on:click|\(click\))[=.|]/i.test(box.attributes) &&
      !/role=|key(?:down|up|press)|stopPropagation/i.test(box.attributes),
  },
];

/** Where an opening tag ends. A `>` inside quotes or a JSX expression does not end it. */
function tagEnd(text: string, from: number): number {
  const token = /"[^"]*"|'[^'\n]*'|[{}>]/g;
  token.lastIndex = from;
  let depth = 0;

  for (let found = token.exec(text); found && found.index < from + 4000; found = token.exec(text)) {
    if (found[0] === ">" && depth === 0) return token.lastIndex;
    if (found[0] === "{") depth += 1;
    if (found[0] === "}") depth -= 1;
  }
  return -1;
}

function inFile(file: ProjectFile): RawFinding[] {
  const { text } = file;
  return file.find(OPENING, "code").flatMap(({ 1: tag = "", index }) => {
    const end = tagEnd(text, index);
    if (end < 0) return [];

    const attributes = text.slice(index, end);
    const before = text.slice(Math.max(0, index - 1500), index);
    const element = { tag, attributes, before, after: text.slice(end, end + 2000) };
    const broken = RULES.filter(({ tags, breaks }) => tags.includes(tag) && breaks(element));
    if (broken.length === 0) return [];

    const isCommentedOut = before.lastIndexOf("<!--") > before.lastIndexOf("-->");
    if (isCommentedOut || WAIVED.test(before)) return [];
    if (UNKNOWN_ATTRIBUTES.test(attributes) || has(element, "aria-hidden|hidden(?=[\\s/>])")) {
      return [];
    }

    return broken.map(({ rule, title, severity, fix }) =>
      findingAt(file, index, {
        rule,
        title: `${title} in ${file.name}`,
        severity,
        fix,
        confidence: 80,
        key: attributes,
      }),
    );
  });
}

export const accessibility: Probe = {
  name: "accessibility",
  scopes: ["ui"],
  run({ project }) {
    const files = project.targets.filter(
      (file) => file.role === "own" && MARKUP.test(file.extension) && !file.generated,
    );
    return files.length === 0
      ? { skipped: "There is no markup." }
      : { findings: files.flatMap(inFile) };
  },
};
