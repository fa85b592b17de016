import {
  findNodeAtLocation,
  type ParseError,
  parse,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { lineAt } from "../../source/line-numbers.ts";
import type { LocatedDocument } from "../../store/yaml-document.ts";

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

/** Parses JSON that may have comments and trailing commas. An empty text is an empty object. */
export function parseJson(text: string, file: string): LocatedDocument {
  const errors: ParseError[] = [];
  const data: unknown = parse(text, errors, OPTIONS);

  const lineOf: LocatedDocument["lineOf"] = (keys) => {
    const tree = parseTree(text, [], OPTIONS);
    const node = tree && findNodeAtLocation(tree, keys);
    if (node) return lineAt(text, node.offset);
    return keys.length > 0 ? lineOf(keys.slice(0, -1)) : undefined;
  };

  // Later errors mostly follow from the first.
  const problems = errors.slice(0, 1).map(({ error, offset }) => {
    // "CommaExpected" becomes "Comma Expected".
    const words = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
    return {
      file,
      line: lineAt(text, offset),
      message: `This is not valid JSON: ${words.toLowerCase()}.`,
    };
  });

  return { data: data === undefined ? {} : data, problems, lineOf };
}
