// A pipeline exits as its last command does, so `npm test | tail` passes whatever the tests do.
import type { Command, CommandNode, Pipeline } from "unbash";
import { toolName } from "./steps.ts";

/** Programs that only trim, save or restyle what they read, and pass whatever it says. */
const FILTER =
  /^(?:tail|head|tee|cat|sed|sort|uniq|cut|tr|wc|nl|fold|column|less|more|ts|tac|xcpretty|xcbeautify|ansi2txt)$/;
const GREP = /^(?:[ef]?grep|rg)$/;

const CHECK_WORD =
  /^(?:(?:test|lint|check|typecheck|build|verify)(?:s|:.*)?|pytest|unittest|vitest|jest|mocha|rspec|ctest|tox|phpunit|tsc|tsgo|mypy|eslint|biome|ruff|vet|clippy|make|mvnw?|gradlew?|--test)$/;

const programOf = ({ name }: Command): string => (name ? toolName(name) : "");

export const wordsOf = ({ args }: Command): string[] =>
  args.map((word) => (word.type === "Word" ? word.value : word.text));

/** Whether a command runs tests, a linter or a build, going by its words. */
export function looksLikeCheck(node: CommandNode): boolean {
  if (node.type !== "Command") return false;
  const program = programOf(node);
  if (/^(?:test|echo|printf|cd|rm|mkdir|cp|mv|ls|find|git|touch|export)$/.test(program))
    return false;
  if (FILTER.test(program) || GREP.test(program)) return false;
  return [program, ...wordsOf(node)].some((word) => CHECK_WORD.test(word));
}

/** A last `grep` or an `awk` that exits is the check itself, whatever the exit code before it. */
function isFilter(node: CommandNode, isLast: boolean): boolean {
  if (node.type !== "Command") return false;
  const [program, words] = [programOf(node), wordsOf(node)];
  if (program === "awk") return !words.some((word) => word.includes("exit"));
  if (!GREP.test(program)) return FILTER.test(program);

  const hasFlag = (letter: string): boolean =>
    words.some((word) => /^-\w+$/.test(word) && word.includes(letter));
  return !isLast || (hasFlag("v") && !hasFlag("q"));
}

export const isNegated = ({ prefixes }: Pipeline): boolean =>
  prefixes.some(({ type }) => type === "Negation");

/** The place of the command whose exit code the filters after it hide, if there are any. */
export function filteredStage({ commands }: Pipeline): number | undefined {
  const last = commands.length - 1;
  const at = commands.findLastIndex(
    (node, index) => index === 0 || !isFilter(node, index === last),
  );
  return at < last ? at : undefined;
}

/** The script of `sh -c '…'`, with its place in the command's text. */
export function inlineShell(
  node: Command,
): { script: string; pos: number; end: number; text: string } | undefined {
  const word = node.args[wordsOf(node).findIndex((flag) => /^-\w*c$/.test(flag)) + 1 || -1];
  if (!/^(?:ba|da|z)?sh$/.test(programOf(node)) || word?.type !== "Word") return undefined;
  return { script: word.value, pos: word.pos, end: word.end, text: word.text };
}
