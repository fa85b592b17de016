import { argumentsAt, pastBracket, type SourceFile, scanTo } from "../source.ts";
import type { Declaration, Dialect, Marker, ParsedAssertion } from "./dialect.ts";

const ITEM =
  /((?:#\[(?:[^[\]]|\[[^\]]*\])*\]\s*){1,200})(?:pub(?:\([^)]*\))? +)?(?:async +)?(fn|mod) +(\w+)/g;
const TEST_ATTRIBUTE = /#\[(?:\w+::)*(?:test|rstest|test_case|wasm_bindgen_test|quickcheck)\b/;
const SKIP_ATTRIBUTE =
  /#\[(?:(?<always>ignore\b|cfg\((?:any\(\)|false)\))|should_panic|cfg_attr\([^\]]*\bignore\b|cfg\((?!test\)))/g;

function tests({ code }: SourceFile): Declaration[] {
  const found: Declaration[] = [];
  const modules: { end: number; markers: Marker[] }[] = [];
  for (const { 0: head, 1: attributes = "", 2: keyword, 3: name = "", index } of code.matchAll(
    ITEM,
  )) {
    const open = scanTo(code, index + head.length, "{;");
    if (code[open] !== "{") continue;

    const end = pastBracket(code, open) - 1;
    const own = [...attributes.matchAll(SKIP_ATTRIBUTE)].map((match): Marker => {
      return {
        kind: "test-skipped",
        offset: index + match.index,
        owner: name,
        conditional: !match.groups?.always,
      };
    });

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

function claims({ code, uncommented }: SourceFile): ParsedAssertion[] {
  return [...code.matchAll(/(?<!fn )\b((?:prop_)?assert\w*)!?\s*\(/g)].map(
    ({ 0: head, 1: verb = "", index: start }) => {
      const open = start + head.length - 1;
      const operands = argumentsAt(code, open).map((part) =>
        uncommented.slice(part.start, part.end),
      );
      return { start, end: pastBracket(code, open), verb, operands };
    },
  );
}

/** Any Rust file may hold tests beside its code. */
export const rustDialect: Dialect = { hasTestsAmongCode: () => true, tests, claims };
