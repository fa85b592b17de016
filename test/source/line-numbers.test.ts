import fc from "fast-check";
import { expect, test } from "vitest";
import { lineAt, lineFinder } from "../../scripts/src/source/line-numbers.ts";

test("an offset's line is one more than the line ends before it", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "\n", "\r\n", "é") });

  fc.assert(
    fc.property(texts, (text) => {
      const find = lineFinder(text);
      for (let offset = 0; offset <= text.length; offset++) {
        const expected = text.slice(0, offset).split("\n").length;
        expect([find(offset), lineAt(text, offset)]).toEqual([expected, expected]);
      }
    }),
    { seed: 1 },
  );
});
