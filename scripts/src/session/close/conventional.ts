// Keeps a message within commitlint's config-conventional, for the repositories that follow it.
import { join } from "node:path";
import { gitLines } from "../../git/git.ts";
import { listIfPresent, readIfPresent } from "../../store/files.ts";

/** commitlint's limit for every line of a message. */
export const LONGEST_MESSAGE_LINE = 100;

const TYPED =
  /^(?:build|chore|ci|docs|feat|fix|perf|refactor|revert|style|test)(?:\([^)]*\))?!?: (?=\S)/;
const TYPE_BY_FIRST_WORD: [RegExp, string][] = [
  [/^(?:fix|repair|correct|stop|prevent|handle|avoid)/i, "fix"],
  [/^(?:refactor|rename|extract|move|split|simplify)/i, "refactor"],
  [/^doc/i, "docs"],
  [/^(?:test|cover)/i, "test"],
  [/^(?:bump|upgrade|clean|tidy)/i, "chore"],
];

/** Whether the repository has commitlint, or most of its latest commits have a type. */
export async function followsConventions(root: string): Promise<boolean> {
  if (listIfPresent(root).some((name) => /^\.?commitlint/.test(name))) return true;
  if (readIfPresent(join(root, "package.json"))?.includes("commitlint")) return true;

  const log = await gitLines(root, [
    "log",
    "--no-merges",
    "--no-show-signature",
    "--max-count=20",
    "--format=%s",
  ]);
  return log.length >= 3 && log.filter((subject) => TYPED.test(subject)).length * 2 > log.length;
}

/** A goal as `type: subject`, which starts in lower case and has no full stop. */
export function conventionalSubject(goal: string, fallbackType: string): string {
  const guessed = TYPE_BY_FIRST_WORD.find(([pattern]) => pattern.test(goal))?.[1] ?? fallbackType;
  const [given = ""] = TYPED.exec(goal) ?? [];
  const subject = goal
    .slice(given.length)
    .replace(/\.+$/, "")
    // A name such as `HTTPServer` keeps its case in backticks, where commitlint does not look.
    .replace(/^\p{Lu}\S*/u, (word) => (/.\p{Lu}/u.test(word) ? `\`${word}\`` : word.toLowerCase()));
  return `${given || `${guessed}: `}${subject}`;
}

/** Breaks a long line at spaces. The rest of a list item is indented. */
export function wrapLine(line: string): string {
  const indent = " ".repeat(/^ *(?:[-*] )?/.exec(line)?.[0].length ?? 0);
  const lines: string[] = [];
  let rest = line;
  while (rest.length > LONGEST_MESSAGE_LINE && indent.length < LONGEST_MESSAGE_LINE / 2) {
    // Not before a "#", since git and commitlint take such a line for a comment.
    const space = rest
      .slice(0, LONGEST_MESSAGE_LINE + 2)
      .replaceAll(" #", "##")
      .lastIndexOf(" ", LONGEST_MESSAGE_LINE);
    const end = space > indent.length ? space : LONGEST_MESSAGE_LINE;
    // A link is of no use in two pieces.
    if (end !== space && /^\s*(?:[-*] )?https?:/.test(rest)) break;
    lines.push(rest.slice(0, end));
    rest = indent + rest.slice(end).trimStart();
  }
  return [...lines, rest].join("\n");
}
