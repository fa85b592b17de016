// For Session Config alone. The hook that runs before most tool calls reads that section and may
// load no library, so fences are found by hand here. Everything else uses text/parse-markdown.ts.
import { htmlCommentStart, tidy } from "./value-text.ts";

export interface ConfigLine {
  number: number;
  raw: string;
  /** Trimmed. Empty for a fence's own lines and for those inside an HTML comment. */
  text: string;
  indent: number;
  fenced: boolean;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes and NULs come along with pasted text
const TERMINAL_LEFTOVERS = /\x1b\[[\d;]*m|\0/g;

function indentOf(raw: string): number {
  return raw.slice(0, raw.length - raw.trimStart().length).replaceAll("\t", "    ").length;
}

function fenceOpenedBy(text: string): string | undefined {
  const marks = /^(?:`{3,}|~{3,})/.exec(text)?.[0];
  // Three backticks that close on the same line are a code span.
  return marks?.startsWith("`") && text.includes("`", marks.length) ? undefined : marks;
}

function closesFence(text: string, fence: string): boolean {
  return text.startsWith(fence) && /^(?:`+|~+)$/.test(text);
}

/** Splits markdown into lines that know whether they are fenced or commented out. */
export function configLines(markdown: string): ConfigLine[] {
  const rawLines = markdown.replace(TERMINAL_LEFTOVERS, "").split("\n");
  const lastCommentEnd = rawLines.findLastIndex((raw) => raw.includes("-->"));
  let fence: string | undefined;
  let inComment = false;

  function withoutLeadingComments(text: string): string {
    let rest = text;
    while (inComment || rest.startsWith("<!--")) {
      const end = rest.indexOf("-->");
      inComment = end < 0;
      if (inComment) return "";
      rest = rest.slice(end + 3).trimStart();
    }
    return rest;
  }

  function visibleText(text: string, index: number): string {
    if (fence && closesFence(text, fence)) {
      fence = undefined;
      inComment = false;
      return "";
    }

    const rest = withoutLeadingComments(text);
    if (!fence) {
      fence = fenceOpenedBy(rest);
      if (fence) return "";
    }

    const commentStart = htmlCommentStart(rest);
    if (commentStart >= 0 && !rest.includes("-->", commentStart)) inComment = true;
    // A comment that never ends hides nothing.
    if (index >= lastCommentEnd) inComment = false;
    return rest;
  }

  return rawLines.map((raw, index) => {
    const text = visibleText(tidy(raw), index);
    return { number: index + 1, raw, text, indent: indentOf(raw), fenced: fence !== undefined };
  });
}
