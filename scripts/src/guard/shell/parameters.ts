import { isGlob, isUnresolved, UNKNOWN, withoutGlobMarks } from "../marks.ts";
import { tempFolder } from "../temp-paths.ts";
import { matchesName } from "../wildcard.ts";
import { type Shell, spendBudget, variable } from "./state.ts";
import type { ParameterExpansionPart, Word } from "./syntax.ts";

const TEMP_VARIABLES = ["TMPDIR", "TMP", "TEMP", "RUNNER_TEMP"];

/**
 * The values of a shell parameter. Undefined unless the command sets it, or it is one of the few
 * environment variables whose value the guard knows.
 */
export function parameter(name: string, shell: Shell): string[] | undefined {
  if (/^[1-9]\d*$/.test(name)) return variable(shell, "@")?.slice(Number(name) - 1, Number(name));

  const own = variable(shell, name === "*" ? "@" : name);
  if (own) return own;
  if (name === "SHELL") return ["sh"];
  if (name === "PWD") return [shell.cwd];
  if (name === "HOME" || name === "USERPROFILE") return [shell.analysis.home];
  if (name === "XDG_CACHE_HOME") return [`${shell.analysis.home}/.cache`];
  if (name === "CLAUDE_PROJECT_DIR") return [shell.analysis.root];

  return TEMP_VARIABLES.includes(name) ? [tempFolder()] : undefined;
}

/** Removes a prefix or a suffix: `${name#pattern}`, and likewise `##`, `%` and `%%`. */
function trimmed(value: string, operator: string, pattern: string, shell: Shell): string {
  if (isUnresolved(value + pattern) || value.length + pattern.length > 300) return UNKNOWN;
  if (isGlob(value) && pattern !== "/") return UNKNOWN;

  spendBudget(shell, value.length * pattern.length);
  const fromStart = operator.startsWith("#");
  for (let step = 0; step <= value.length; step++) {
    // A doubled operator removes the longest match, and a single one the shortest.
    const length = operator.length === 2 ? value.length - step : step;
    const cut = fromStart ? length : value.length - length;
    const head = value.slice(0, cut);
    const tail = value.slice(cut);
    if (matchesName(withoutGlobMarks(pattern), fromStart ? head : tail)) {
      return fromStart ? tail : head;
    }
  }

  return value;
}

function elementAt(values: string[], index: string): string[] {
  if (!/^\d+$/.test(index)) return [UNKNOWN];
  return values.slice(Number(index), Number(index) + 1);
}

/** Expands `${…}`. `expand` gives the text of a word inside it. */
export function expandParameter(
  part: ParameterExpansionPart,
  shell: Shell,
  expand: (word: Word) => string,
): string[] {
  const { operation, prefix } = part;
  const index = part.index ? expand(part.index) : "0";
  const all = parameter(part.parameter, shell);
  const isList = /^[@*]$/.test(index) || /^[@*]$/.test(part.parameter);
  const values = all && !isList ? elementAt(all, index) : all;

  if (prefix) return [UNKNOWN];
  if (!operation) return values ?? [UNKNOWN];
  if (operation.type === "Remove") {
    const pattern = expand(operation.operand);
    return values?.map((value) => trimmed(value, operation.operator, pattern, shell)) ?? [UNKNOWN];
  }
  if (operation.type !== "Default") return [UNKNOWN];

  // What is left is `${name:?word}`, `${name:+word}`, `${name:-word}` and `${name:=word}`.
  const operand = expand(operation.operand);
  if (operation.operator.endsWith("?")) return values ?? [UNKNOWN];
  if (operation.operator.endsWith("+")) return values?.[0] ? [operand] : [UNKNOWN];
  if (values?.[0]) return values;

  if (operation.operator.endsWith("=")) shell.variables.set(part.parameter, [operand]);
  return [operand];
}
