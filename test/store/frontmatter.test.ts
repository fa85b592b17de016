import { expect, test } from "vitest";
import { parseFrontmatter } from "../../scripts/src/store/frontmatter.ts";

const parse = (text: string) => parseFrontmatter(text, "a.md");

test.each([
  ["plain", "---\nname: x\nday: 2026-01-02\n---\nBody\n"],
  ["with CRLF", "---\r\nname: x\r\nday: 2026-01-02\r\n---\r\nBody\n"],
  ["with a byte-order mark", "\ufeff---\nname: x\nday: 2026-01-02\n---\nBody\n"],
  ["with spaces after the dashes", "---  \nname: x\nday: 2026-01-02\n--- \nBody\n"],
])("frontmatter is read %s, with the file's line numbers", (_, text) => {
  const parsed = parse(text);
  expect(parsed).toMatchObject({
    data: { name: "x", day: "2026-01-02" },
    body: "Body\n",
    bodyLine: 5,
    problems: [],
  });
  expect(parsed.lineOf(["day"])).toBe(3);
});

test.each(["", "# Title\n---\nname: x\n---\n", "----\nname: x\n----\n"])(
  "%j has no frontmatter",
  (text) => {
    expect(parse(text)).toMatchObject({ present: false, data: {}, body: text, problems: [] });
  },
);

test("empty frontmatter is present and holds nothing", () => {
  expect(parse("---\n---\nBody")).toMatchObject({
    present: true,
    data: {},
    body: "Body",
    problems: [],
  });
});

test.each([
  ["---\nname: x\ndescription: a: b\n---\n", 3],
  ["---\nname: x\n", 1],
  ["---\n- a\n---\n", 1],
])("%j is a problem at line %i", (text, line) => {
  expect(parse(text)).toMatchObject({
    present: true,
    data: {},
    problems: [{ file: "a.md", line }],
  });
});

test.each(["js", "javascript", " JS"])("a block marked %j is not run", (language) => {
  expect(parse(`---${language}\n{ ran: globalThis.frontmatterRan = true }\n---\n`).data).toEqual(
    {},
  );
  expect(globalThis).not.toHaveProperty("frontmatterRan");
});
