import { type Language, languageOf } from "../../source/languages.ts";
import { printsByDesign } from "../../source/printing.ts";
import { splitSource } from "../../source/split-source.ts";

type Rules = Readonly<Record<string, RegExp>>;

const IN_CODE: Partial<Record<Language, Rules>> = {
  javascript: {
    "console.log": /(?<![\w$])console\s*\??\.\s*log\s*(?:\?\.)?\(/,
    debugger: /(?:^|[;{})]|\belse)\s*debugger\s*(?:[;}]|$)/,
    ".only":
      /(?<![\w$.])(?:(?:describe|it|test|suite|context|specify|bench)(?:\.\w+)*\.only\s*[(.`]|f(?:it|describe)\s*\(\s*["'`])/,
  },
  python: { "breakpoint()": /(?<![\w.]|def )breakpoint\s*\(|\b(?:i?pdb|pudb)\.set_trace\s*\(/ },
  ruby: {
    debugger: /\bbinding\.(?:pry|irb|break)\b|^\s*(?:byebug|debugger)\s*(?:$|if\b|unless\b)/,
  },
  rust: { "dbg!": /\bdbg!\s*[([{]/ },
  go: { "breakpoint()": /\bruntime\.Breakpoint\(/ },
  php: { var_dump: /(?<![\w>:$]|function )(?:var_dump|dd)\s*\(/ },
};
const TODO_REMOVE = /\bTODO\b[\s:-]*remove\b/i;
/** Code that is meant to stay until something has happened. It is no leftover of debugging. */
export const REMOVE_LATER =
  /\bTODO\b[\s:-]*remove\b.*\b(?:once|when(?:ever)?|after|if|as soon as|in (?:the )?(?:next|a future|v?\d|version|\w+ v?\d)|(?:for|with|at|by) v?\d)/i;
// A row of equals signs alone also underlines a heading, so the outer markers stand for the
// conflict.
const CONFLICT_MARKER = /^(?:<{7}|>{7})(?: |$)/;

/** The debug artifacts on the given lines of a file, one for each line. */
export function findDebugArtifacts(
  path: string,
  text: string,
  lines: Iterable<number>,
): { line: number; rule: string }[] {
  const language = languageOf(path);
  const views = splitSource(text, language);
  const code = views.code.split("\n");
  const comments = views.comments.split("\n");
  const rules = Object.entries((language && IN_CODE[language]) ?? {}).filter(
    ([rule]) => rule !== "console.log" || !printsByDesign(path, text),
  );
  const raw = text.split("\n");

  function ruleAt(index: number): string | undefined {
    if (CONFLICT_MARKER.test(raw[index] ?? "")) return "conflict-marker";
    const comment = comments[index] ?? "";
    if (TODO_REMOVE.test(comment) && !REMOVE_LATER.test(comment)) return "TODO: remove";

    const statement = (code[index] ?? "").replace(/\s+/g, " ");
    return rules.find(([, pattern]) => pattern.test(statement))?.[0];
  }

  const artifacts: { line: number; rule: string }[] = [];
  for (const line of lines) {
    const rule = ruleAt(line - 1);
    if (rule) artifacts.push({ line, rule });
  }
  return artifacts;
}
