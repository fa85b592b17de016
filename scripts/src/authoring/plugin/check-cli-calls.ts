import { didYouMean } from "../../text/nearest.ts";
import { splitCodeFromProse } from "./code-and-prose.ts";
import { error, type PluginProblem } from "./problem.ts";
import type { PluginPage } from "./read-plugin.ts";
import { splitWords } from "./words.ts";

export interface CommandTree {
  /** Its name, then its aliases. */
  names: string[];
  flags: { names: string[]; takesValue: boolean; choices?: readonly string[] }[];
  /** For each positional argument, the words that it allows, where they are fixed. */
  operands: { choices?: readonly string[] }[];
  commands: CommandTree[];
}

/** The start of a call: the launcher's path, or `wavegate` where a shell command can begin. */
const BY_LAUNCHER = /\bwavegate\.mjs\\?["']?(?=\s)/g;
const BY_NAME = /(?:^(?:\$ )?|&& |[|;] |\$\(|\bnpx )wavegate(?= )/g;
/** A word that ends the arguments: an operator, a comment, a redirection or `--`. */
const END_OF_COMMAND = /^(\||&&|\|\||#.*|--|\\|<|<<.*|\d?>.*)$/;
/** A word that is meant as written, and is not a placeholder such as `<id>`. */
const LITERAL = /^[a-z][a-z0-9-]*$/;

/** The words of a call, without the brackets of a synopsis and what follows the command. */
function wordsOf(rest: string): string[] {
  // A quote right after a flag ends the string that the call stands in, as in a JSON setting.
  const call = rest.replace(/( --?[\w-]+)"(?=[\s,}]|$).*/, "$1");
  // A bar is escaped in a Markdown table, and three spaces start a description.
  const words = splitWords(call.replaceAll("\\|", "|").replace(/ {3,}.*/, ""));
  const operator = words.findIndex((word) => END_OF_COMMAND.test(word));
  // A backtick, `)` or `;` outside quotes ends the call inside that word.
  const last = words.findIndex((word) => /^[^"'(]*[`);]/.test(word));
  const end = Math.min(operator < 0 ? words.length : operator, last < 0 ? words.length : last + 1);

  // Cut that word there, then drop the brackets of `[--flag]` and the `:*` of a permission rule.
  return words
    .slice(0, end)
    .map((word) => word.replace(/^([^"'(]*?)(:\*)?[`);].*/, "$1"))
    .map((word) => word.replace(/^\[(?=-|.*\|)|\]+$|:\*$/g, ""));
}

const withDescendants = (tree: CommandTree): CommandTree[] => [
  tree,
  ...tree.commands.flatMap(withDescendants),
];

function checkChoice(
  word: string | undefined,
  choices: readonly string[] | undefined,
  subject: string,
): string[] {
  if (!word || !choices) return [];
  const wrong = word
    .split("|")
    .filter((choice) => LITERAL.test(choice) && !choices.includes(choice));
  return wrong.map(
    (choice) => `${subject} does not take "${choice}". It takes: ${choices.join(", ")}.`,
  );
}

/** What is wrong with `words`, which follow the commands in `path`. */
function checkWords(path: CommandTree[], words: string[], operand = 0): string[] {
  const [word, ...rest] = words;
  const tree = path.at(-1);
  if (word === undefined || tree === undefined || word === "help") return [];

  const subject = `"${path.map(({ names }) => names[0]).join(" ")}"`;

  if (/^--?[A-Za-z]/.test(word)) {
    const [written = "", inlineValue] = word.split(/=(.*)/);
    // A group may hand its flags to a default subcommand.
    const flags = (path.length > 1 ? [...path, ...withDescendants(tree)] : path).flatMap(
      (owner) => owner.flags,
    );
    const known = ["--help", "-h", ...flags.flatMap(({ names }) => names)];
    const names = written.split(/\]?\|\[?/).filter((name) => name.startsWith("-"));
    const flag = flags.find((candidate) => candidate.names.includes(names.at(-1) ?? ""));
    const takesNext = flag?.takesValue && inlineValue === undefined && !rest[0]?.startsWith("--");

    return [
      ...names
        .filter((name) => !known.includes(name))
        .map((name) => `${subject} has no flag ${name}.${didYouMean(name, known)}`),
      ...checkChoice(takesNext ? rest[0] : inlineValue, flag?.choices, written),
      ...checkWords(path, rest.slice(takesNext ? 1 : 0), operand),
    ];
  }

  const find = (name: string): CommandTree | undefined =>
    tree.commands.find(({ names }) => names.includes(name));
  const alternatives = word.split("|");
  const isOperand =
    tree.commands.length === 0 || (tree.operands.length > 0 && !alternatives.some(find));
  if (isOperand) {
    return [
      ...checkChoice(word, tree.operands[operand]?.choices, subject),
      ...checkWords(path, rest, operand + 1),
    ];
  }

  const known = tree.commands.flatMap(({ names }) => names);
  const unknown = alternatives.filter((name) => LITERAL.test(name) && !find(name));
  // After `list|show`, the rest need only fit one of them.
  const outcomes = alternatives
    .map(find)
    .filter((child) => child !== undefined)
    .map((child) => checkWords([...path, child], rest));

  return [
    ...unknown.map((name) => `${subject} has no command "${name}".${didYouMean(name, known)}`),
    ...(outcomes.sort((a, b) => a.length - b.length)[0] ?? []),
  ];
}

/** Checks each call of the CLI in a page's code, and each call through the launcher anywhere. */
export function checkCliCalls({ file, text }: PluginPage, cli: CommandTree): PluginProblem[] {
  const after = (source: string, pattern: RegExp): string[] =>
    [...source.matchAll(pattern)].map((match) => source.slice(match.index + match[0].length));
  return splitCodeFromProse(text).flatMap(({ line, code, prose }) => {
    const calls = [
      ...code.flatMap((span) => [...after(span, BY_NAME), ...after(span, BY_LAUNCHER)]),
      ...(/\bnode /.test(prose) ? after(prose, BY_LAUNCHER) : []),
    ];
    const messages = new Set(calls.flatMap((call) => checkWords([cli], wordsOf(call))));
    return [...messages].map((message) => error("cli-call", { file, line }, message));
  });
}
