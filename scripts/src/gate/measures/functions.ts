// Cyclomatic complexity: 1 for a function, and 1 more for each place where it can go two ways.
import {
  ancestorsOf,
  fieldText,
  nodesOfType,
  type SyntaxNode,
  withSyntaxTree,
} from "../../source/syntax-tree.ts";
import { clip, oneLine } from "../../text/phrases.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The node types of all grammars are listed together, since none means two things. */
const FUNCTIONS = words(`
  function_declaration function_expression generator_function generator_function_declaration
  arrow_function method_definition function_definition lambda method_declaration func_literal
  function_item closure_expression constructor_declaration compact_constructor_declaration
  lambda_expression method singleton_method local_function_statement accessor_declaration
  operator_declaration anonymous_method_expression`);

const CONTAINERS = words(`
  class class_declaration abstract_class_declaration class_definition module impl_item mod_item
  struct_declaration record_declaration enum_declaration property_declaration`);

const BRANCHES = words(`
  if_statement for_statement for_in_statement while_statement do_statement catch_clause
  ternary_expression conditional_expression elif_clause except_clause for_in_clause if_clause
  boolean_operator expression_case type_case communication_case if_expression while_expression
  for_expression loop_expression enhanced_for_statement foreach_statement if elsif unless while until
  for when in_clause rescue conditional if_modifier unless_modifier while_modifier until_modifier
  rescue_modifier`);

/** These count unless they are the default. */
const CASES = words(
  "switch_case case_clause match_arm switch_label switch_section switch_expression_arm",
);
const DEFAULT_CASE = /^(?:default\b|(?:case\s+)?_\s*(?::|=>))/;

/** These count if their operator may skip its right side. */
const OPERATIONS = words(
  "binary_expression binary augmented_assignment_expression operator_assignment assignment_expression",
);
const SHORT_CIRCUIT = /^(?:(?:&&|\|\||\?\?)=?|and|or)$/;

export interface MeasuredFunction {
  /** With the classes and functions around it, such as `Cart.total`. */
  name: string;
  line: number;
  complexity: number;
  /** Its lines without their indentation. */
  lines: string[];
}

function isBranch(node: SyntaxNode): boolean {
  if (CASES.includes(node.type)) return !DEFAULT_CASE.test(node.text);
  return !OPERATIONS.includes(node.type) || SHORT_CIRCUIT.test(fieldText(node, "operator"));
}

/** A function with no name goes by what it is assigned to, or by the call that it is passed to. */
function ownName(node: SyntaxNode): string {
  const { parent } = node;
  const receiver = /(\w+)(?:\[.*\])?\)$/.exec(fieldText(node, "receiver"))?.[1];
  const name = fieldText(node, node.type === "impl_item" ? "type" : "name");
  if (name) return receiver ? `${receiver}.${name}` : name;

  const holder = ["name", "key", "property", "left", "pattern"].map((at) => fieldText(parent, at));
  const callee = /\w+$/.exec(fieldText(parent?.parent, "function"))?.[0];
  return clip(oneLine(holder.find(Boolean) ?? (callee ? `${callee}(…)` : "(anonymous)")), 60);
}

function fullName(node: SyntaxNode): string {
  const around = ancestorsOf(node).filter(
    ({ type, parent }) => parent && (FUNCTIONS.includes(type) || CONTAINERS.includes(type)),
  );
  return [...around.reverse(), node].map(ownName).join(".");
}

/** A file's functions. A nested one counts for itself alone. Its grammar must be loaded. */
export function functionsIn(file: string, text: string): MeasuredFunction[] {
  return withSyntaxTree(file, text, (root) => {
    const functions = new Map<number, MeasuredFunction>();
    for (const node of nodesOfType(root, ...FUNCTIONS)) {
      const lines = node.text.split("\n").map((line) => line.trim());
      const line = node.startPosition.row + 1;
      functions.set(node.id, { name: fullName(node), line, complexity: 1, lines });
    }

    for (const node of nodesOfType(root, ...BRANCHES, ...CASES, ...OPERATIONS).filter(isBranch)) {
      let around = node.parent;
      while (around && !functions.has(around.id)) around = around.parent;
      const owner = around && functions.get(around.id);
      if (owner) owner.complexity += 1;
    }
    return [...functions.values()];
  });
}
