// A pattern is a program, its subcommands, and options in any order: `terraform apply -destroy`. A
// word may contain `*`, or alternatives such as `namespace|ns`. A word that starts with `!` exempts
// any command that has a matching argument.

import { withoutGlobMarks } from "../marks.ts";
import { lastName } from "../paths.ts";
import type { ProgramCall } from "../shell/state.ts";
import { matchesName } from "../wildcard.ts";

/** Programs whose arguments are text to print or to look for. */
const TAKES_TEXT =
  /^(echo|printf|[ef]?grep|rg|ag|man|tldr|which|type|cat|ls|sed|awk|head|tail|less|wc|test|\[)$/;

const isOption = (word: string): boolean => word.startsWith("-") && word.length > 1;
const fits = (wanted: string, word: string): boolean =>
  wanted.split("|").some((choice) => matchesName(choice, word));

function hasOption(wanted: string, args: readonly string[]): boolean {
  const bundled = (choice: string): boolean =>
    /^-[a-z]{1,3}$/i.test(choice) &&
    [...choice.slice(1)].every((letter) =>
      args.some((arg) => /^-[a-z]{1,4}$/i.test(arg) && arg.includes(letter)),
    );

  const named = args.some(
    (arg) =>
      !arg.endsWith("=false") && (fits(wanted, arg) || fits(wanted, arg.split("=", 1)[0] ?? "")),
  );
  return named || wanted.split("|").some(bundled);
}

/**
 * Whether the operands start with `wanted`. A word after an option may be an operand or that
 * option's value, so both are tried: `matched` holds how many wanted words each way has matched.
 */
function startsWithOperands(wanted: readonly string[], args: readonly string[]): boolean {
  let matched = [0];
  for (
    let at = 0;
    at < args.length && matched.length > 0 && !matched.includes(wanted.length);
    at++
  ) {
    const before = args[at - 1] ?? "";
    const word = args[at] ?? "";
    if (isOption(word) || ["-n", "--namespace", "--context", "--profile"].includes(before)) {
      continue;
    }

    const advanced = matched
      .filter((count) => fits(wanted[count] ?? "", word))
      .map((count) => count + 1);
    const mayBeValue = isOption(before) && !before.includes("=");
    matched = mayBeValue ? [...new Set([...matched, ...advanced])] : advanced;
  }

  return matched.includes(wanted.length);
}

const isDryRun = (arg: string): boolean =>
  arg.startsWith("--dry") && /^--dry-?run(=(?!none|false).*)?$/.test(arg);

export function isHelpOrDryRun(args: readonly string[]): boolean {
  const previews = args.some(
    (arg) => ["-help", "--help", "--preview-only"].includes(arg) || isDryRun(arg),
  );
  return previews || args[0] === "help" || ["-h", "help"].includes(args.at(-1) ?? "");
}

export function matchesCommand(pattern: string, { name, args }: ProgramCall): boolean {
  // A cheap way to rule out most patterns, since every call is compared with all of them.
  if (!pattern.includes(name) && !pattern.includes("/")) return false;

  const [program = "", ...words] = pattern.split(" ");
  const wanted = words.filter((word) => !word.startsWith("!"));
  const isExempt = (word: string): boolean =>
    word.startsWith("!") && args.some((arg) => fits(word.slice(1), arg));
  const operands = wanted.filter((word) => !isOption(word));

  return (
    fits(lastName(program).toLowerCase(), name) &&
    startsWithOperands(operands, args) &&
    wanted.filter(isOption).every((option) => hasOption(option, args)) &&
    !words.some(isExempt)
  );
}

/**
 * A project's pattern may also be a run of words from the middle of a command, or a phrase of SQL.
 */
export function matchesPhrase(
  pattern: string,
  { name, program, args }: ProgramCall,
  statements: readonly string[],
): boolean {
  if (statements.some((statement) => ` ${statement} `.includes(` ${pattern.toLowerCase()} `))) {
    return true;
  }
  if (TAKES_TEXT.test(name)) return false;

  const wanted = pattern.split(" ");
  const words = [program, ...args].map(withoutGlobMarks);
  const isMessage = (at: number): boolean =>
    /^(-a?m|--(message|title|body|grep))$/.test(words[at - 1] ?? "");
  return words.some(
    (_, start) => !isMessage(start) && wanted.every((word, at) => word === words[start + at]),
  );
}

/**
 * A pattern with shell operators, such as `| sudo sh`, spans more than one program, so it is
 * searched for in the command's source text, outside quotes.
 */
export function matchesSource(pattern: string, source: string): boolean {
  if (!/(^| )\||\|( |$)|[<>;&]/.test(pattern)) return false;
  const unquoted = source.replace(/'[^']*'?|"[^"]*"?/g, "''");
  return ` ${unquoted.replace(/\s+/g, " ")} `.includes(` ${pattern} `);
}
