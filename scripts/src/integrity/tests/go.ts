import { fieldText, nodesOfType, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  nodeText,
  operandsOf,
  type ParsedAssertion,
  placeOf,
  skipsIn,
  spanOf,
} from "./dialect.ts";

const TEST_NAME = /^(?:Test|Fuzz)(?![a-z]|Main$)/;
const SKIP_CALL = /\b(?:t|tb|f|T\(\))\.Skip(?:f|Now)?\(/g;
const FAILS = /^(?:t|tb)\.(?:Error|Fatal|Fail(?!ed))\w*$/;
const ASSERTS = /^(?:(?:assert|require)\.?\w+|s(?:uite)?\.(?:Equal|True|False|NoError|Nil)\w*)$/;

/** A build constraint skips the whole file: always if it is `ignore`, or else in some builds. */
function buildConstraint({ comments, path }: SourceFile): Marker[] {
  const constraint = /^\/\/go:build (.*)/m.exec(comments);
  if (!constraint) return [];

  const conditional = constraint[1]?.trim() !== "ignore";
  return [{ kind: "test-skipped", offset: constraint.index, owner: path, conditional }];
}

function tests(root: SyntaxNode, source: SourceFile): Declaration[] {
  const inherited = buildConstraint(source);

  return nodesOfType(root, "function_declaration", "method_declaration")
    .filter((node) => TEST_NAME.test(fieldText(node, "name")))
    .map((node) => {
      const name = fieldText(node, "name");
      const place = placeOf(node, node.childForFieldName("body"));
      const markers = [...inherited, ...skipsIn(source.code, place, SKIP_CALL, name)];
      return { name, title: name, ...place, markers };
    });
}

/** With `t.Error` and its kin, the assertion is the `if` around the call, which gives the message. */
function guardOf(call: SyntaxNode, source: SourceFile): ParsedAssertion {
  const block = call.parent?.parent?.parent;
  const guard = block?.parent;
  const condition = guard?.childForFieldName("condition");
  if (!guard || !condition || guard.childForFieldName("consequence")?.id !== block?.id) {
    return { ...spanOf(call), verb: "fail", operands: [] };
  }

  const operands = [nodeText(source, condition)];
  return { start: guard.startIndex, end: condition.endIndex, verb: "if", operands };
}

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const found: ParsedAssertion[] = [];

  for (const call of nodesOfType(root, "call_expression")) {
    const verb = fieldText(call, "function");
    if (FAILS.test(verb)) {
      found.push(guardOf(call, source));
    } else if (ASSERTS.test(verb)) {
      const operands = operandsOf(source, call).filter((text) => text !== "t");
      found.push({ ...spanOf(call), verb, operands });
    }
  }

  return found;
}

export const goDialect: Dialect = { tests, assertions };
