import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ProjectFile } from "../../scripts/src/discovery/project/project-file.ts";
import { encodeText } from "../../scripts/src/text/decode.ts";
import { scratchDir } from "../support/scratch.ts";

const savedText = fc.record({
  text: fc
    .array(fc.constantFrom("any", "TODO", "err != nil", "a", " ", "\n", "\t", "\v", "Š", "€"))
    .map((parts) => parts.join("")),
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
});

test("in any encoding, a file gives the text that was saved and counts its lines", () => {
  const root = scratchDir();
  const holds = fc.property(fc.array(savedText, { maxLength: 8 }), (saved) => {
    const files = saved.map((one, at) => {
      writeFileSync(
        join(root, `${at}.ts`),
        encodeText({ ...one, bom: one.encoding.startsWith("utf-16") }),
      );
      return new ProjectFile(root, `${at}.ts`, true);
    });

    // All are read before any is compared, since they share one buffer.
    expect(files.map(({ text }) => text)).toEqual(saved.map(({ text }) => text));
    for (const [at, { text }] of saved.entries()) {
      const lines = text.match(/.*\n|.+/g)?.length ?? 0;
      expect(files[at].isLongerThan(lines - 1)).toBe(true);
      expect(files[at].isLongerThan(lines)).toBe(false);
    }
  });
  fc.assert(holds, { seed: 7, numRuns: 200 });
});
