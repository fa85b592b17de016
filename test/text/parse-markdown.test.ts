import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  codeFences,
  parseMarkdownLines,
  renderedFences,
  withoutOuterFence,
} from "../../scripts/src/text/parse-markdown.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { importsIn, sourceFiles } from "../support/import-graph.ts";

/** One character for each line: `#` in a fenced block, `.` outside. */
const picture = (markdown: string): string =>
  parseMarkdownLines(markdown)
    .map(({ fenced }) => (fenced ? "#" : "."))
    .join("");

describe("which lines are fenced", () => {
  test.each([
    ["backticks", "a\n```js\nb\n```\nc", ".###."],
    ["tildes, which backticks do not close", "~~~\n```\n~~~\na", "###."],
    ["a shorter fence inside a longer one", "````\n```\na\n```\n````\nb", "#####."],
    ["a marker with a language closes nothing", "```\n```js\n```\na", "###."],
    ["an indented fence inside a block", "```\n    ```\n    a\n    ```\n```\nb", "#####."],
    ["a code span of three backticks", "```a```\nb", ".."],
    ["an unclosed fence", "a\n```\nb\n\nc", ".####"],
    ["CRLF", "a\r\n```\r\nb\r\n```\r\nc", ".###."],
    ["a lone CR", "a\rb\n```\nc\n```\nd", ".###."],
    ["a byte-order mark", "\ufeff```\na\n```\nb", "###."],
    ["no-break spaces", "\u00a0```\na\n```\u00a0\nb", "###."],
    ["colour codes", "\x1b[1m```\x1b[0m\na\n```\nb", "###."],
    ["an indented fence under text", "a\n      ```\n      b\n\n      ```\nc", ".####."],
    ["a fence indented by a tab", "\t```\n\ta\n\t```\nb", "###."],
    ["indented text", "    a\n\n\tb", "..."],
    ["tildes in a traceback", "    f()\n    ~~~^^\nError", ".#."],
    ["a nested list", "1. a\n   - b\n     ```\n     c\n     ```\n2. d", "..###."],
    ["a fence on the bullet's line", "- ```\n  a\n  ```\n- b", "###."],
    ["an unclosed fence in a list item", "- a\n  ```\n  b\n- c", ".##."],
    ["code that is indented less than its item", "- a\n  ```\nb\n```\n# c", ".###."],
    ["a quote", "> ```\n> a\n> ```\n> b", "###."],
    ["an unclosed fence in a quote", "> ```\n> a\nb", "##."],
    ["a fence right under a tag", "<details>\n```\na\n\nb\n```\n</details>", ".#####."],
    ["a fence in a comment", "<!--\n```\n-->\na", "...."],
    ["a fence in a comment that follows text", "a <!-- b\n\n```\n-->\nc", "....."],
    ["a comment that opens in a fence", "```\n<!--\n```\na\n-->", "###.."],
    ["a comment that never ends", "<!--\n```\na\n```", ".###"],
    ["a quoted comment marker", "`<!--`\n```\na\n```\n`-->`", ".###."],
    ["front matter", "---\nabout: |\n  ```\n---\na", "....."],
    ["horizontal rules", "---\n```\na\n```\n---", ".###."],
    ["deep nesting", `${"- ".repeat(40)}a\n\n~~~\nb\n~~~`, "..###"],
    ["nesting beyond the parser's limit", `${">".repeat(5000)}\n\n~~~\nb\n~~~`, "..###"],
    ["no text", "", "."],
  ])("%s", (_, markdown, expected) => {
    expect(picture(markdown)).toBe(expected);
  });
});

test("a line's text leaves out markers and comments", () => {
  const markdown = "<!-- a --> b\n<!--\nc\n--> d\n> ```html\n>   <!-- e -->\n> ```";
  const texts = parseMarkdownLines(markdown).map(({ text }) => text);
  expect(texts).toEqual(["b", "", "", "d", "", "<!-- e -->", ""]);
});

test("a fence has its place, its language and its code without the list's indentation", () => {
  expect(codeFences("- a\n  ~~~ yaml\n  b:\n    c\n  ~~~\n```\nd")).toEqual([
    { start: 1, end: 5, closed: true, marker: "~~~", info: "yaml", code: ["b:", "  c"] },
    { start: 5, end: 7, closed: false, marker: "```", info: "", code: ["d"] },
  ]);
});

test("strict CommonMark finds no fence in indented text or in a block of HTML", () => {
  const underTag = "<div>\n```\na\n```";
  expect(renderedFences("    ```\n    a\n    ```")).toEqual([]);
  expect(renderedFences(underTag)).toEqual([]);
  expect(renderedFences(underTag, { html: false })).toHaveLength(1);
});

describe("a fence around the whole text", () => {
  test.each([
    ["```yaml\na: 1\n```\n", "\na: 1\n\n"],
    ["\n~~~~ json\r\n{}\r\n~~~~\r\n", "\n\n{}\r\n\n"],
    ["    ```\n    a: 1\n    ```", "\n    a: 1\n"],
    ["    ```\na: 1\n```", "\na: 1\n"],
    ["```\na: 1", "\na: 1"],
    ["```\na: |\n  ```\n  b\n  ```\n```", "\na: |\n  ```\n  b\n  ```\n"],
    ["```\n- a: |\n    ```\n    b\n    ```", "\n- a: |\n    ```\n    b\n    ```"],
  ])("is taken from %j", (text, expected) => {
    expect(withoutOuterFence(text)).toBe(expected);
  });

  test.each(["", "a: |\n  ```\n  b\n  ```", "```\na: 1\n```\nThat is all.", "> ```\n> a\n> ```"])(
    "is not found in %j",
    (text) => {
      expect(withoutOuterFence(text)).toBe(text);
    },
  );
});

test.each(["a <!--\n", "> a\nb\n", "- ```a\n"])("%j, repeated, does not stall", (line) => {
  expect(parseMarkdownLines(line.repeat(50_000)).length).toBeGreaterThan(50_000);
});

/** The source files that match `entries`, and all that they load by static imports. */
function staticallyReached(source: string, entries: RegExp): string[] {
  const reached = new Set(sourceFiles(source).filter((file) => entries.test(file)));
  for (const file of reached) {
    const text = readFileSync(`${source}/${file}`, "utf8");
    const statements = text.match(/^import (?!type )[^;]*;|^export [{*][^;]*;/gm) ?? [];
    for (const { to } of importsIn(file, statements.join("\n"))) reached.add(to);
  }
  return [...reached];
}

test("next, gate and the hooks start without the parser", () => {
  const source = `${PLUGIN_ROOT}/scripts/src`;
  const parser = "text/parse-markdown.ts";

  expect(staticallyReached(source, /^cli\/commands\/prd\.ts$/)).toContain(parser);
  expect(
    staticallyReached(source, /^cli\/(main|commands\/(next|gate))\.ts$|^hooks\//),
  ).not.toContain(parser);
});
