import { argumentTexts, pastBracket, scanTo } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import type { Declaration, Dialect, Marker, ParsedAssertion } from "./dialect.ts";

/** A function or module that has attributes. Groups: the attributes, the keyword and the name. */
const ITEM =
  /((?:#\[(?:[^[\]]|\[[^\]]*\])*\]\s*){1,200})(?:pub(?:\([^)]*\))? +)?(?:async +)?(fn|mod) +(\w+)/g;
const TEST_ATTRIBUTE = /#\[(?:\w+::)*(?:test|rstest|test_case|wasm_bindgen_test|quickcheck)\b/;
const SKIP_ATTRIBUTE =
  /#\[(?:(?<always>ignore\b|cfg\((?:any\(\)|false)\))|should_panic|cfg_attr\([^\]]*\bignore\b|cfg\((?!test\)))/g;
const ASSERTION = /(?<!fn )\b((?:prop_)?assert\w*)!?\s*\(/g;

function tests({ code }: SourceFile): Declaration[] {
  const found: Declaration[] = [];
  const modules: { end: number; markers: Marker[] }[] = [];

  for (const match of code.matchAll(ITEM)) {
    const { 0: head, 1: attributes = "", 2: keyword, 3: name = "", index } = match;
    const open = scanTo(code, index + head.length, "{;");
    if (code[open] !== "{") continue;

    const end = pastBracket(code, open) - 1;
    const own = [...attributes.matchAll(SKIP_ATTRIBUTE)].map(
      (skip): Marker => ({
        kind: "test-skipped",
        offset: index + skip.index,
        owner: name,
        conditional: !skip.groups?.always,
      }),
    );

    if (keyword === "mod") {
      modules.push({ end, markers: own });
    } else if (TEST_ATTRIBUTE.test(attributes)) {
      const inherited = modules
        .filter((module) => module.end > index)
        .flatMap(({ markers }) => markers);
      found.push({
        name,
        title: name,
        offset: index + head.length,
        start: open + 1,
        end,
        markers: [...inherited, ...own],
      });
    }
  }

  return found;
}

function assertions(source: SourceFile): ParsedAssertion[] {
  const { code } = source;
  return [...code.matchAll(ASSERTION)].map(({ 0: head, 1: verb = "", index: start }) => {
    const open = start + head.length - 1;
    return { start, end: pastBracket(code, open), verb, operands: argumentTexts(source, open) };
  });
}

/** Any Rust file may hold tests beside its code. */
export const rustDialect: Dialect = { hasTestsAmongCode: () => true, tests, assertions };
