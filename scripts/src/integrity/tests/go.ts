import { argumentTexts, pastBracket } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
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

/** A build constraint skips the whole file: always if it is `ignore`, or else in some builds. */
function buildConstraint({ comments, path }: SourceFile): Marker[] {
  const constraint = /^\/\/go:build (.*)/m.exec(comments);
  if (!constraint) return [];

  const conditional = constraint[1]?.trim() !== "ignore";
  return [{ kind: "test-skipped", offset: constraint.index, owner: path, conditional }];
}

function tests(source: SourceFile): Declaration[] {
  const { code } = source;
  const inherited = buildConstraint(source);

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

function assertions(source: SourceFile): ParsedAssertion[] {
  const { code, uncommented } = source;
  return [...code.matchAll(ASSERTION)].map(({ 0: head, index, groups }) => {
    const open = index + head.length - 1;
    const end = pastBracket(code, open);
    if (!groups?.fails) {
      const operands = argumentTexts(source, open).filter((text) => text.trim() !== "t");
      return { start: index, end, verb: head.slice(0, -1), operands };
    }

    // With `t.Error` and its kin, the assertion is the `if` around the call. The call only gives
    // the message.
    const from = Math.max(0, index - 400);
    const guard = /\bif [^\n]*(?=\{\s*$)/.exec(code.slice(from, index));
    if (!guard) return { start: index, end, verb: "fail", operands: [] };

    const span = { start: from + guard.index, end: from + guard.index + guard[0].length };
    // `if got := f(); got != 1` has a statement before its condition.
    const condition = uncommented.slice(span.start + "if ".length, span.end).replace(/^.*;/, "");
    return { ...span, verb: "if", operands: [condition] };
  });
}

export const goDialect: Dialect = { tests, assertions };
