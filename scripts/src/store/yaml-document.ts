import { isNode, LineCounter, parseDocument } from "yaml";
import { messageOf } from "../errors/causes.ts";
import type { Problem } from "../errors/wavegate-error.ts";
import type { KeyPath } from "./schema-problems.ts";

export interface LocatedDocument {
  data: unknown;
  /** Syntax errors. If there are any, `data` is undefined. */
  problems: Problem[];
  /** The line of a value, or of its nearest parent that exists. */
  lineOf(keys: KeyPath): number | undefined;
}

/** Parses YAML or JSON and remembers the line of each value. */
export function parseLocated(text: string, file: string): LocatedDocument {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });

  const lineOf = (keys: KeyPath): number | undefined => {
    const node = document.getIn(keys, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    return keys.length > 0 ? lineOf(keys.slice(0, -1)) : undefined;
  };

  const problems = document.errors.map(({ pos, message }) => ({
    file,
    line: lineCounter.linePos(pos[0]).line,
    message,
  }));
  if (problems.length > 0) return { data: undefined, problems, lineOf };

  try {
    return { data: document.toJS(), problems, lineOf };
  } catch (cause) {
    // YAML aliases are only resolved here, and an unquoted glob that starts with `*` is read as an
    // alias.
    const message = `${messageOf(cause)}. Put quotes around a value that starts with "*".`;
    return { data: undefined, problems: [{ file, message }], lineOf };
  }
}
