// Small changes to code that a test of it should notice.
import { posix } from "node:path";
import {
  ancestorsOf,
  nodesOfType,
  partsOf,
  type SyntaxNode,
  withSyntaxTree,
} from "../../source/syntax-tree.ts";
import { clip, oneLine } from "../../text/phrases.ts";

export interface Mutant {
  line: number;
  start: number;
  end: number;
  replacement: string;
  /** Such as "`a < b` becomes `a <= b`". */
  change: string;
}

const types = (text: string): string[] => text.split(/\s+/);

const CONDITIONALS = types(`if_statement elif_clause if_expression ternary_expression
  conditional_expression if elsif unless if_modifier unless_modifier conditional`);
const OPERATIONS = types("binary_expression binary boolean_operator comparison_operator");
const NUMBERS = types("number integer int_literal integer_literal decimal_integer_literal");
const BOOLEANS = types("true false boolean_literal");
const STATEMENTS = types(
  "expression_statement assignment_statement throw_statement raise_statement",
);

const OTHER_OPERATOR: Record<string, string> = {
  ...{ "<": "<=", "<=": "<", ">": ">=", ">=": ">" },
  ...{ "==": "!=", "!=": "==", "===": "!==", "!==": "===" },
  ...{ "&&": "||", "||": "&&", and: "or", or: "and", "-": "+", "*": "/" },
};

/** Tests rightly ignore what is logged or asserted, and cannot see a type. */
const UNTESTED_CALL =
  /^(?:(?:self|this)\.)?_?(?:console|log|logger|logging|debug\w*|trace|tracing|assert\w*|warnings)\b/i;
/** In Python: code for the type checker, its switch, and an annotation with no value. */
const ONLY_TYPES = /^(?:if [\w.]*)?TYPE_CHECKING\b|^[\w.]+: [^=;\n]+$/;
const UNTESTED_PLACE = /^(?:\w*_type|type|type_\w+|decorator|attribute_item|annotation)$/;

const quoted = (code: string): string => `\`${clip(oneLine(code), 70)}\``;

function mutant(node: SyntaxNode, replacement: string, change: string): Mutant {
  const { startIndex: start, endIndex: end, startPosition } = node;
  return { line: startPosition.row + 1, start, end, replacement, change };
}

function flipped(node: SyntaxNode, isPython: boolean): Mutant[] {
  const isInline = isPython && node.type === "conditional_expression";
  const condition = isInline ? partsOf(node)[1] : node.childForFieldName("condition");
  // Rust's `if let` binds names, and cannot be negated.
  if (!condition || condition.type.startsWith("let_")) return [];

  const negated = `(${isPython ? "not " : "!"}(${condition.text}))`;
  return [mutant(condition, negated, `the condition ${quoted(condition.text)} is flipped`)];
}

function otherOperator(node: SyntaxNode): Mutant[] {
  const operator = node.childForFieldName("operator") ?? node.childForFieldName("operators");
  const other = operator && OTHER_OPERATOR[operator.text];
  // For a whole condition, this would be the flip again.
  const isCondition = [node.parent, node.parent?.parent].some((at) =>
    CONDITIONALS.includes(at?.type ?? ""),
  );
  if (!other || (isCondition && /^[=!]=/.test(other))) return [];
  return [
    mutant(operator, other, `\`${operator.text}\` becomes \`${other}\` in ${quoted(node.text)}`),
  ];
}

function otherConstant(node: SyntaxNode): Mutant[] {
  const { text, parent } = node;
  const opposite = { true: "false", false: "true", True: "False", False: "True" }[text];
  const other = /^(?:0|[1-9]\d{0,8})$/.test(text) ? `${Number(text) + 1}` : opposite;
  const around = parent?.parent && parent.text.length < 20 ? parent.parent : parent;
  return other
    ? [mutant(node, other, `${text} becomes ${other} in ${quoted(around?.text ?? text)}`)]
    : [];
}

function dropped(node: SyntaxNode, nothing: string): Mutant[] {
  const [first] = partsOf(node);
  const doesSomething =
    node.type !== "expression_statement" ||
    /call|invocation|assignment|await|update/.test(first?.type ?? "");
  // Without a definition nothing would load, which any test notices.
  const isDefinition =
    node.parent?.parent === null || node.parent?.parent?.type === "class_definition";
  return doesSomething && !isDefinition
    ? [mutant(node, nothing, `${quoted(node.text)} is dropped`)]
    : [];
}

function isTestable(node: SyntaxNode): boolean {
  return ![node, ...ancestorsOf(node)].some(
    ({ type, text }) =>
      UNTESTED_PLACE.test(type) ||
      (/^(?:expression_statement|assert_statement|call)$/.test(type) && UNTESTED_CALL.test(text)) ||
      (type.endsWith("_statement") && ONLY_TYPES.test(text)) ||
      (type === "mod_item" && /^mod tests?\b/.test(text)),
  );
}

/**
 * The mutants of these lines: conditions first, then statements, operators and constants. The file's
 * grammar must be loaded.
 */
export function mutantsOf(file: string, text: string, lines: ReadonlySet<number>): Mutant[] {
  const extension = posix.extname(file);
  const isPython = extension === ".py";
  const nothing = { ".py": "pass", ".go": "" }[extension] ?? ";";

  return withSyntaxTree(file, text, (root) => {
    const find = (wanted: string[]): SyntaxNode[] =>
      nodesOfType(root, ...wanted).filter(
        (node) => lines.has(node.startPosition.row + 1) && isTestable(node),
      );
    return [
      ...find(CONDITIONALS).flatMap((node) => flipped(node, isPython)),
      ...find(STATEMENTS).flatMap((node) => dropped(node, nothing)),
      ...find(OPERATIONS).flatMap(otherOperator),
      ...find([...NUMBERS, ...BOOLEANS]).flatMap(otherConstant),
    ];
  });
}
