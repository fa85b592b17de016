import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ProjectFile } from "../../scripts/src/discovery/project/project-file.ts";
import { clue } from "../../scripts/src/discovery/project/sieve.ts";
import { SECRET_HINTS } from "../../scripts/src/secrets/secret-hints.ts";
import { encodeText } from "../../scripts/src/text/decode.ts";
import { scratchDir } from "../support/scratch.ts";

const WORDS = ["any", "TODO", "err != nil"];
const CLUES = WORDS.map((word) => clue(word));

const savedText = fc.record({
  text: fc
    .array(fc.constantFrom(...WORDS, "a", "ny", "TOD", " ", "\n", "\t", "\v", "Š", "€"))
    .map((parts) => parts.join("")),
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
});

test("in any encoding and at any offset, the sieve misses no word, makes up none, and counts the lines", () => {
  const root = scratchDir();
  const holds = fc.property(fc.array(savedText, { maxLength: 8 }), (saved) => {
    const files = saved.map((one, at) => {
      writeFileSync(
        join(root, `${at}.ts`),
        encodeText({ ...one, bom: one.encoding.startsWith("utf-16") }),
      );
      return new ProjectFile(root, `${at}.ts`, true);
    });

    ProjectFile.read(files);
    for (const [at, { text }] of saved.entries()) {
      const lines = text.match(/.*\n|.+/g)?.length ?? 0;
      expect(files[at].text).toBe(text);
      expect(CLUES.map((one) => files[at].mayHold(one))).toEqual(
        WORDS.map((word) => text.includes(word)),
      );
      expect([files[at].isLongerThan(lines - 1), files[at].isLongerThan(lines)]).toEqual([
        true,
        false,
      ]);
    }
  });
  fc.assert(holds, { seed: 7, numRuns: 200 });
});

test("a file that was read before a clue was made is not ruled out for it", () => {
  const file = new ProjectFile(scratchDir({ "a.ts": "latecomer" }), "a.ts", true);
  ProjectFile.read([file]);
  expect(file.mayHold(clue("latecomer"))).toBe(true);
});

test.each(Object.entries(SECRET_HINTS))(
  "each match of the %s hint holds one of its words",
  (_, { pattern, words }) => {
    const holds = fc.property(fc.stringMatching(pattern), (text) =>
      words.some((word) => text.includes(word)),
    );
    fc.assert(holds, { seed: 7, numRuns: 100 });
  },
);
