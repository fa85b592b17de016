import { languageOf } from "../../source/languages.ts";
import { splitSource } from "../../source/split-source.ts";
import { isParsable, nodesOfType, partsOf, withSyntaxTree } from "../../source/syntax-tree.ts";

const STATEMENTS = `expression_statement return_statement if_statement for_statement
  for_in_statement while_statement throw_statement raise_statement lexical_declaration
  variable_declaration local_variable_declaration local_declaration_statement let_declaration
  short_var_declaration assignment_statement call_expression call assignment`.split(/\s+/);

/** The lines that hold more than comments and brackets. c8 and Go count those too. */
export function linesWithCode(file: string, text: string): Set<number> {
  const lines = splitSource(text, languageOf(file)).uncommented.split("\n");
  return new Set(lines.flatMap((line, at) => (/[^\s{}()[\];,]/.test(line) ? at + 1 : [])));
}

/**
 * The lines that a coverage tool would have counted in a file that no test loaded. A file of types
 * or docstrings has none. Its grammar must be loaded.
 */
export function statementLines(file: string, text: string): Set<number> {
  if (!isParsable(file)) return linesWithCode(file, text);

  return withSyntaxTree(file, text, (root) => {
    const statements = nodesOfType(root, ...STATEMENTS).filter(
      (node) => node.type !== "expression_statement" || partsOf(node)[0]?.type !== "string",
    );
    return new Set(statements.map((node) => node.startPosition.row + 1));
  });
}
