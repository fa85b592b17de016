// Java and C# both declare a test as a method with an annotation, and assert with chains of calls.
import { ancestorsOf, fieldText, nodesOfType, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import { type Declaration, type Marker, placeOf } from "./dialect.ts";

interface Annotations {
  /** Tested on all that stands before a method's name. */
  test: RegExp;
  /** Global patterns. Where the group `always` matches, the skip has no condition. */
  skip: RegExp;
  skipCall: RegExp;
}

function markersIn(
  code: string,
  start: number,
  end: number,
  pattern: RegExp,
  owner: string,
): Marker[] {
  const text = code.slice(start, end);
  return [...text.matchAll(pattern)].map(({ index, groups }) => ({
    kind: "test-skipped",
    offset: start + index,
    owner,
    conditional: !groups?.always || /\bif\b/.test(text.slice(0, index)),
  }));
}

export function annotatedTests(
  root: SyntaxNode,
  { code }: SourceFile,
  { test, skip, skipCall }: Annotations,
): Declaration[] {
  const found: Declaration[] = [];

  for (const method of nodesOfType(root, "method_declaration")) {
    const place = placeOf(method, method.childForFieldName("body"));
    const name = fieldText(method, "name");
    if (!place.body || !test.test(code.slice(method.startIndex, place.start))) continue;

    const classes = ancestorsOf(method).filter(({ type }) => type === "class_declaration");
    const inherited = [...classes, method].flatMap((owner) =>
      markersIn(
        code,
        owner.startIndex,
        placeOf(owner, null).offset,
        skip,
        fieldText(owner, "name"),
      ),
    );

    // The outermost class is left out of the title: it is renamed whenever its file is.
    const nested = classes.slice(0, -1).map((owner) => fieldText(owner, "name"));
    const title = [...nested.reverse(), name].join(".");
    const markers = [...inherited, ...markersIn(code, place.start, place.end, skipCall, name)];
    found.push({ name, title, ...place, markers });
  }

  return found;
}
