import { expect, test } from "vitest";
import { languageOf, programLanguageOf } from "../../scripts/src/source/languages.ts";
import { regionFinder, splitSource } from "../../scripts/src/source/split-source.ts";

test.each([
  ["a.ts", "f(`a ${HERE} b`)", "code"],
  ["a.ts", "f(`a ${g({ b: `c` })} HERE`)", "string"],
  ["a.ts", "f(/'/); HERE; g('a')", "code"],
  ["a.ts", "f('a') /* b\nHERE */", "comment"],
  ["a.rb", "x = /#{HERE}/", "code"],
  ["a.rb", "x = <<~TEXT\n  # HERE\nTEXT", "string"],
  ["a.ex", '@doc """\nHERE\n"""', "string"],
  ["a.sh", "echo $# ${a#b} HERE", "code"],
  ["a.sh", "true;# HERE", "comment"],
  ["a.cs", 'f("""C:\\""");\nHERE; g("""a""");', "code"],
  ["a.rs", "fn f<'a>(HERE: &'a str)", "code"],
  ["a.rs", 'f(r#"a " HERE"#)', "string"],
  ["a.mm", "f(); // HERE", "comment"],
  ["a.md", "// HERE", "code"],
])("in %s, the word in %j is %s, by offset and in the views", (path, text, region) => {
  const { code, comments } = splitSource(text, languageOf(path));

  expect(regionFinder(text, languageOf(path))(text.indexOf("HERE"))).toBe(region);
  expect(code.includes("HERE")).toBe(region === "code");
  expect(comments.includes("HERE")).toBe(region === "comment");
});

test("offsets may be asked about in any order, and quotes belong to their string", () => {
  const regionAt = regionFinder('a"b"c//d', "javascript");
  expect([7, 0, 3, 4, 1].map(regionAt)).toEqual(["comment", "code", "string", "code", "string"]);
});

test("the prefix of a raw string belongs to the string", () => {
  expect(regionFinder('r#"a"#', "rust")(0)).toBe("string");
});

test.each(["a.pyi", "a.rake", "build.gradle.kts", "a.css", "a.yml", "a.md"])(
  "%s has a language but is no program's source",
  (path) => {
    expect(languageOf(path)).toBeDefined();
    expect(programLanguageOf(path)).toBeUndefined();
  },
);
