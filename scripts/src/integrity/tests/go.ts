import { argumentsAt, pastBracket, type SourceFile } from "../source.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  skipsIn,
} from "./dialect.ts";

const TEST = /^func +(?:\([^)]*\) *)?((?:Test|Fuzz)(?![a-z]|Main\b)\w*)\([^)]*\) *\{/gm;
const SKIP_CALL = /\b(?:t|tb|f|T\(\))\.Skip(?:f|Now)?\(/g;
const ASSERTION =
  /\b(?:t|tb)\.(?<fails>Error|Fatal|Fail)\w*\(|(?<!func )\b(?:(?:assert|require)\.?\w+|s(?:uite)?\.(?:Equal|True|False|NoError|Nil)\w*)\(/g;

function tests({ code, comments, path }: SourceFile): Declaration[] {
  const constraint = /^\/\/go:build (.*)/m.exec(comments);
  const inherited: Marker[] = constraint
    ? [
        {
          kind: "test-skipped",
          offset: constraint.index,
          owner: path,
          conditional: constraint[1]?.trim() !== "ignore",
        },
      ]
    : [];

  return [...code.matchAll(TEST)].map(({ 0: head, 1: name = "", index }) => {
    const body = {
      start: index + head.length,
      end: pastBracket(code, index + head.length - 1) - 1,
    };
    return {
      name,
      title: name,
      offset: index,
      ...body,
      markers: [...inherited, ...skipsIn(code, body, SKIP_CALL, name)],
    };
  });
}

function claims({ code, uncommented }: SourceFile): ParsedAssertion[] {
  return [...code.matchAll(ASSERTION)].map(({ 0: head, index, groups }) => {
    const open = index + head.length - 1;
    const end = pastBracket(code, open);
    if (!groups?.fails) {
      const operands = argumentsAt(code, open).map((part) =>
        uncommented.slice(part.start, part.end),
      );
      return {
        start: index,
        end,
        verb: head.slice(0, -1),
        operands: operands.filter((text) => text.trim() !== "t"),
      };
    }

    // What is claimed stands in the `if` around the call; the call only words the failure.
    const from = Math.max(0, index - 400);
    const guard = /\bif [^\n]*(?=\{\s*$)/.exec(code.slice(from, index));
    if (!guard) return { start: index, end, verb: "fail", operands: [] };

    const span = { start: from + guard.index, end: from + guard.index + guard[0].length };
    return {
      ...span,
      verb: "if",
      operands: [uncommented.slice(span.start + 3, span.end).replace(/^.*;/, "")],
    };
  });
}

export const goDialect: Dialect = { tests, claims };
