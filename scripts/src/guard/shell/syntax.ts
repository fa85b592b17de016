// The one file that knows which library parses the shell.

import {
  forEachChild,
  type ParsedScript,
  parse,
  type SyntaxNode,
  type Word,
  type WordPart,
} from "unbash";
import { LimitReached, tooDeep } from "./limits.ts";

export type {
  AndOr,
  Assignment,
  Command,
  ParameterExpansionPart,
  ParsedScript as Script,
  Redirection,
  SyntaxNode,
  While,
  Word,
  WordPart,
} from "unbash";

/** The parser's time grows with the square of the here-documents that one line opens. */
const MAX_HEREDOCS_PER_LINE = 2000;

export function parseScript(source: string): ParsedScript {
  const isCrowded = (line: string): boolean =>
    line.split("<<", MAX_HEREDOCS_PER_LINE + 1).length > MAX_HEREDOCS_PER_LINE;
  if (source.length > 2 * MAX_HEREDOCS_PER_LINE && source.split("\n").some(isCrowded)) {
    throw new LimitReached("one of its lines opens thousands of here-documents");
  }

  const script = parse(source);
  if (script.errors?.some(({ message }) => message.includes("nesting depth"))) throw tooDeep();
  return script;
}

export function parseWord(text: string): Word | undefined {
  const node = parse(`: ${text}`).commands[0]?.command;
  const word = node?.type === "Command" ? node.args[0] : undefined;
  return word?.type === "Word" ? word : undefined;
}

/** The outermost substitutions in a node. Not recursive: a long sum is a very deep tree. */
export function scriptsWithin(node: SyntaxNode): ParsedScript[] {
  const scripts: ParsedScript[] = [];
  const pending = [node];
  for (const next of pending) {
    forEachChild(next, (child) =>
      child.type === "Script" ? scripts.push(child) : pending.push(child),
    );
  }
  return scripts;
}

/** Whether unquoted text has no character that is special to bash, zsh or sh. */
const isInert = (text: string): boolean =>
  !/[^\w@%+=:,./\u00c0-\u1fff\u3040-\ud7ff-]|^=/.test(text.replaceAll("\\'", ""));

function isLiteralPart(part: WordPart): boolean {
  if (part.type === "DoubleQuoted") {
    return part.parts.every(
      (inner) => inner.type === "Literal" && !/[$`]/.test(inner.text.replace(/\\./gs, "")),
    );
  }
  return part.type === "SingleQuoted" || (part.type === "Literal" && isInert(part.text));
}

/** The command's words, if the whole source is one simple command of literal words. */
export function plainWords(source: string, script: ParsedScript): string[] | undefined {
  const node = script.commands[0]?.command;
  if (script.errors?.length || node?.type !== "Command" || !node.name || node.prefix.length > 0) {
    return undefined;
  }

  const words: string[] = [];
  let end = 0;
  for (const word of [node.name, ...node.suffix]) {
    if (word.type !== "Word" || /[^ \t]/.test(source.slice(end, word.pos))) return undefined;
    if (!(word.parts ? word.parts.every(isLiteralPart) : isInert(word.text))) return undefined;
    words.push(word.value);
    end = word.end;
  }

  return /[^ \t\n]/.test(source.slice(end)) ? undefined : words;
}
