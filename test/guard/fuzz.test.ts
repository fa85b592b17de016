import fc from "fast-check";
import { expect, test } from "vitest";
import { loadGuardPolicy } from "../../scripts/src/guard/policy.ts";
import { quotePosix } from "../../scripts/src/process/quote.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { corpus, decide, judge } from "./support.ts";

const SEED = 4;
const rows = corpus("commands");
const row = fc.constantFrom(...rows);
const words = [...corpus("more-commands"), ...rows].flatMap(({ command }) => command.split(" "));
const token = fc.oneof(
  fc.constantFrom(...new Set(words)),
  fc.constantFrom(
    ..."; | && ( ) { } $( ` ' \" \\ \n << <( ${ $(( [[ \0 \ufdd0 constructor __proto__".split(" "),
  ),
  fc.string({ unit: "binary", maxLength: 4 }),
);
const soup = fc
  .tuple(fc.array(token, { maxLength: 20 }), fc.constantFrom(" ", " ", ""))
  .map(([all, gap]) => all.join(gap));

test("any text gets a verdict, and only absolute paths as writes", () => {
  fc.assert(
    fc.property(soup, fc.constantFrom("posix", "powershell"), (command, dialect) => {
      const { verdict, writes } = judge(command, { dialect });
      expect(verdict.decision).toMatch(/^(allow|ask|deny)$/);
      expect(
        writes.filter(({ path }) => !path.startsWith("/") || /[\ufdd0-\ufdd3]/.test(path)),
      ).toEqual([]);
    }),
    { seed: SEED, numRuns: 4000 },
  );
});

test("a command keeps its verdict however it is wrapped", () => {
  const wrapper = fc.constantFrom(
    (inner: string) => `(\n${inner}\n)`,
    (inner: string) => `x=$(\n${inner}\n)`,
    (inner: string) => `if true; then\n${inner}\nfi`,
    (inner: string) => `for n in 1; do\n${inner}\ndone 2>/dev/null`,
    (inner: string) => `f${inner.length}() {\n${inner}\n}; f${inner.length}`,
    (inner: string) => `sudo env A=1 bash -c ${quotePosix(inner)}`,
    (inner: string) => `eval ${quotePosix(inner)}`,
    (inner: string) => `echo ${quotePosix(inner)} | sh`,
  );
  fc.assert(
    fc.property(
      row,
      fc.array(wrapper, { maxLength: 4 }),
      ({ command, expect: expected }, wrappers) => {
        expect(decide(wrappers.reduce((inner, wrap) => wrap(inner), command))).toBe(expected);
      },
    ),
    { seed: SEED, numRuns: 600 },
  );
});

test("any text passes as a commit message, and comes back as one plain word", () => {
  const text = fc.oneof(
    soup.map((each) => each.replace(/[\r\ufdd0-\ufdd3]/g, "")),
    row.map(({ command }) => command),
  );
  fc.assert(
    fc.property(text, (message) => {
      const { verdict, plain } = judge(`git commit -m ${quotePosix(`: ${message}`)}`);
      expect([verdict.decision, plain?.[3]]).toEqual(["allow", `: ${message}`]);
    }),
    { seed: SEED, numRuns: 500 },
  );
});

test.each([
  ["variables", `a=xx; ${"a=$a$a; ".repeat(60)}`],
  ["braces", `echo ${"{a,b}".repeat(40)}`],
  ["loops", `${"for i in a b c d e f g h; do ".repeat(20)}ls${"; done".repeat(20)}`],
  [
    "functions",
    `f0() { ls; }; ${Array.from({ length: 40 }, (_, n) => `f${n + 1}() { f${n}; f${n}; }; `).join("")}f40`,
  ],
  ["here-documents", "<<E ".repeat(50_000)],
  ["paths", `touch ${"a/".repeat(1500)}b`],
  ["traps", 'a=\'trap "$a" EXIT\'; eval "$a"'],
  ["find", `find . ${"\\( -name a -o -name b \\) ".repeat(50)} -delete`],
])("work that %s multiply is cut short and put to the user", (_, command) => {
  expect(judge(command).verdict).toMatchObject({ decision: "ask", rule: "too-complex" });
});

test("any policy file loads, and can be judged under", () => {
  const root = scratchDir();
  const value = fc.oneof(soup, fc.array(soup, { maxLength: 2 }), fc.jsonValue({ maxDepth: 1 }));
  const fields = (...keys: string[]) => fc.dictionary(fc.constantFrom(...keys), value);
  const rule = fields(
    "severity",
    "pattern",
    "patterns",
    "type",
    "modes",
    "target-denylist",
    "path-allowlist",
  );

  const file = fc
    .tuple(
      fields("version", "secrets", "regenerable", "protected-branches"),
      fc.array(rule, { maxLength: 3 }),
    )
    .map(([top, rules]) =>
      JSON.stringify({ ...top, rules: rules.map((each) => ({ id: "own", ...each })) }),
    );

  fc.assert(
    fc.property(
      fc.oneof(file, file, fc.json(), fc.uint8Array().map(Buffer.from)),
      row,
      (content, { command }) => {
        writeFiles(root, { ".orchestrator/policy/blocked-commands.json": content });
        expect(decide(`${command}\ngit reset --hard`, { policy: loadGuardPolicy(root) })).toBe(
          "deny",
        );
      },
    ),
    { seed: SEED, numRuns: 300 },
  );
});
