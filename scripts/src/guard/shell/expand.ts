import { dirname } from "node:path";
import { asGlob, GLOB, UNKNOWN } from "../marks.ts";
import { expandParameter, parameter } from "./parameters.ts";
import { nested, type Shell, spendBudget, subshell } from "./state.ts";
import {
  parseWord,
  type Script,
  type SyntaxNode,
  scriptsWithin,
  type Word,
  type WordPart,
} from "./syntax.ts";

/** A longer brace range, such as `{1..100}`, is treated as `*`. */
const LONGEST_RANGE = 12;

function substitute(script: Script | undefined, shell: Shell): string {
  return script
    ? nested(shell, () => shell.analysis.runNode(script, subshell(shell))).trimEnd()
    : UNKNOWN;
}

/** Simulates the command substitutions in a node whose own value is not needed. */
export function followSubstitutions(node: SyntaxNode, shell: Shell): void {
  spendBudget(shell, node.end - node.pos);
  for (const script of scriptsWithin(node)) substitute(script, shell);
}

function valuesOf(part: WordPart, shell: Shell): string[] {
  switch (part.type) {
    case "Literal":
    case "SingleQuoted":
    case "AnsiCQuoted":
      return [part.value];
    case "Glob":
      if (part.kind === "bracket") followSubstitutions(part, shell);
      // `[id]` and `[...slug]` are far more often route folders, as in Next.js, than character
      // classes.
      return [/^\[+\.*[a-z]\w+\]$/i.test(part.text) ? part.text : GLOB + part.text];
    case "SimpleExpansion": {
      const name = part.text.slice(1);
      const values = parameter(name, shell) ?? [UNKNOWN];
      return name === "@" || name === "*" ? values : values.slice(0, 1);
    }
    case "ParameterExpansion":
      if (part.operation?.type === "Replace" || part.operation?.type === "Slice") {
        followSubstitutions(part, shell);
      }
      return nested(shell, () => expandParameter(part, shell, (word) => expandText(word, shell)));
    case "CommandExpansion":
      return [substitute(part.script, shell)];
    case "ProcessSubstitution": {
      const { files } = shell.analysis;
      const path = `/dev/fd/${files.size + 63}`;
      // Reserve the path first, so that a nested substitution gets a different one.
      files.set(path, "");
      files.set(path, substitute(part.script, shell));
      return [path];
    }
    default:
      followSubstitutions(part, shell);
      if (part.type === "ExtendedGlob") return [`${GLOB}*`];
      return [part.type === "BraceExpansion" ? part.text : UNKNOWN];
  }
}

/** Expands the parts of a word into fields. With `splits`, unquoted expansions split at spaces. */
function fieldsOf(parts: readonly WordPart[], shell: Shell, splits: boolean): string[] {
  const fields: string[] = [];
  let current: string | undefined;

  // The first value continues the current field, and each further value starts a new one.
  const add = (values: string[]): void => {
    values.forEach((value, at) => {
      spendBudget(shell, value.length + 1);
      if (at > 0 && current !== undefined) fields.push(current);
      current = at > 0 ? value : (current ?? "") + value;
    });
  };

  for (const part of parts) {
    if (part.type === "DoubleQuoted" || part.type === "LocaleString") {
      if (part.parts.length === 0) add([""]);
      for (const inner of part.parts) add(valuesOf(inner, shell));
    } else if (splits && /^(Simple|Parameter|Command)Expansion$/.test(part.type)) {
      const text = valuesOf(part, shell).join(" ");
      spendBudget(shell, text.length);
      add(asGlob(text).split(/\s+/).filter(Boolean));
    } else {
      add(valuesOf(part, shell));
    }
  }

  return current === undefined ? fields : [...fields, current];
}

/** Expands a leading `~` or `~user`. */
function withHome(word: Word, fields: string[], shell: Shell): string[] {
  if (!word.text.startsWith("~")) return fields;
  const [tilde, user] = /^~([\w-]*)(?=\/|$)/.exec(word.text) ?? [];
  if (tilde === undefined) return fields;
  // With HOME unset, the shell takes the home folder from the user database.
  const home = user
    ? `${dirname(shell.analysis.home)}/${user}`
    : (parameter("HOME", shell)?.[0] ?? shell.analysis.home);
  return fields.with(0, home + fields[0]?.slice(tilde.length));
}

/** The alternatives in `{a,b}` or `{1..3}`, given the text between the braces. */
function braceChoices(inner: string): string[] {
  const [, from, to] = /^(\w+)\.\.(\w+)(\.\.\d+)?$/.exec(inner) ?? [];
  if (from !== undefined) {
    const length = Number(to) - Number(from) + 1;
    if (!(length > 0 && length <= LONGEST_RANGE)) return ["*"];
    return Array.from({ length }, (_, step) =>
      String(Number(from) + step).padStart(from.length, "0"),
    );
  }

  const choices = [""];
  let depth = 0;
  for (const token of inner.match(/\\.|'[^']*'|"[^"]*"|./gs) ?? []) {
    if (token === "{") depth++;
    if (token === "}") depth--;
    if (token === "," && depth === 0) choices.push("");
    else choices[choices.length - 1] += token;
  }

  return choices;
}

/** The arguments that a word becomes. */
export function expandWord(word: Word, shell: Shell): string[] {
  spendBudget(shell, word.text.length + 1);
  const { parts } = word;
  if (!parts) return withHome(word, [word.value], shell);

  const brace = parts.find((part) => part.type === "BraceExpansion");
  if (!brace) return withHome(word, fieldsOf(parts, shell, true), shell);

  const texts = parts.map((part) => part.text);
  return braceChoices(brace.text.slice(1, -1)).flatMap((choice) => {
    spendBudget(shell, 20);
    const variant = parseWord(texts.with(parts.indexOf(brace), choice).join(""));
    return variant ? nested(shell, () => expandWord(variant, shell)) : [];
  });
}

export function expandParts(parts: readonly WordPart[], shell: Shell): string {
  return fieldsOf(parts, shell, false).join(" ");
}

/** Expands a word in a place where the shell does not split it, such as an assignment. */
export function expandText(word: Word, shell: Shell): string {
  spendBudget(shell, word.text.length + 1);
  return withHome(word, [word.parts ? expandParts(word.parts, shell) : word.value], shell).join("");
}
