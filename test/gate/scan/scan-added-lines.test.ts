import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findDebugArtifacts } from "../../../scripts/src/gate/scan/debug-artifacts.ts";
import { scanAddedLines } from "../../../scripts/src/gate/scan/scan-added-lines.ts";
import { SECRETS } from "../../secrets/samples.ts";
import { makeRepo } from "../../support/repo.ts";

const rulesIn = (path, text) =>
  findDebugArtifacts(path, text, [1, 2, 3, 4]).map(({ rule }) => rule);

test.each([
  ["a.ts", "console.log(1)", "console.log"],
  ["a.vue", "<p>It's</p>\n<script>window.console.log (1)</script>", "console.log"],
  ["a.js", "const s = `a ${console.log({ b: 1 })} c`", "console.log"],
  ["a.js", 'const quote = /"/; console.log("x")', "console.log"],
  ["a.js", "const half = a / 2; console.log(b / 2)", "console.log"],
  ["a.jsx", "if (x) debugger;", "debugger"],
  ["a.test.ts", 'it.only("x", () => {})', ".only"],
  ["a.test.ts", "describe.concurrent.only.each([])", ".only"],
  ["a.py", "    breakpoint()", "breakpoint()"],
  ["a.py", "import pdb; pdb.set_trace()", "breakpoint()"],
  ["a.rs", "fn f<'a>(x: &'a str) { dbg!(x, '\"'); }", "dbg!"],
  ["a.rb", "binding.pry", "debugger"],
  ["a.go", "x := 1 // TODO: remove", "TODO: remove"],
  ["a.yml", "a: 1 # todo remove before release", "TODO: remove"],
  ["Makefile", `${"<".repeat(7)} HEAD`, "conflict-marker"],
])("%s with %j has an artifact", (path, text, rule) => {
  expect(rulesIn(path, text)).toEqual([rule]);
});

test.each([
  ["a.ts", '// console.log(1)\n/* debugger;\n*/ const a = "console.log(1)";'],
  ["a.ts", "const s = `\nconsole.log(1)\n${a}debugger;`"],
  [
    "a.ts",
    'myconsole.log(1); a.debugger; x = { debugger: 1 }; query.only("a"); fit(model); /console.log(.)/',
  ],
  ["a.ts", 'const a = "TODO: remove"; // TODO: removed items return'],
  ["a.py", 'console.log("rich")\n"""\nbreakpoint()\n"""; self.breakpoint()'],
  ["a.rs", 'let s = r#"a " dbg!(x)"#;'],
  ["a.md", "console.log(1)\nTitle\n=======\nTODO: remove"],
])("%s with %j has none", (path, text) => {
  expect(rulesIn(path, text)).toEqual([]);
});

async function scan(before, after, options = {}) {
  const repo = makeRepo({ "README.md": "", ...before });
  for (const path of Object.keys(before)) rmSync(join(repo.root, path));
  repo.write(after);
  repo.commit();

  const found = await scanAddedLines({
    root: repo.root,
    from: "HEAD~",
    to: "HEAD^{tree}",
    exclude: [],
    ...options,
  });

  return {
    ...found,
    places: [...found.debugArtifacts, ...found.secrets].map(({ file, line }) => `${file}:${line}`),
  };
}

const LOG = "console.log(1);\n";
const BODY = "one();\ntwo();\nthree();\nfour();\nfive();\n";

test("only added lines count, even beside an old line that is the same", async () => {
  const { places } = await scan({ "a.js": `${BODY}${LOG}` }, { "a.js": `${LOG}${BODY}${LOG}` });
  expect(places).toEqual(["a.js:1"]);
});

test.each([
  ["a reworded console.log is not new", "console.log(2);\n", []],
  ["one more than was removed is new", "console.log(2);\nconsole.log(3);\n", ["a.js:6", "a.js:7"]],
  ["another artifact in its place is new", "debugger;\n", ["a.js:6"]],
])("%s", async (_, ending, expected) => {
  const { places } = await scan({ "a.js": `${BODY}${LOG}` }, { "a.js": `${BODY}${ending}` });
  expect(places).toEqual(expected);
});

test("a moved file, a new indent and new line ends add no lines", async () => {
  const before = { "old.js": `${BODY}${LOG}`, "b.js": LOG, "c.js": `a();\n${LOG}` };
  const after = {
    "new/name.js": `${BODY}${LOG}debugger;\n`,
    "b.js": `{\n  ${LOG}}`,
    "c.js": "a();\r\nconsole.log(1);\r\n",
  };
  expect((await scan(before, after)).places).toEqual(["new/name.js:7"]);
});

test("any file name and encoding is scanned, and binary files are not", async () => {
  const name = "app/(auth)/é, [id] b.ts";
  const files = {
    [name]: LOG,
    "wide.js": Buffer.from(`\ufeff${LOG}`, "utf16le"),
    "blob.js": `\0\n${LOG}`,
  };
  expect((await scan({}, files)).places).toEqual([`${name}:1`, "wide.js:1"]);
});

test("a secret is reported with its line masked, and is masked in an artifact's line too", async () => {
  const { debugArtifacts, secrets } = await scan(
    {},
    { "a.js": `\n  console.log("${SECRETS.github}");` },
  );
  const finding = { file: "a.js", line: 2, snippet: 'console.log("[secret]");' };
  expect(secrets).toEqual([{ ...finding, rule: "github" }]);
  expect(debugArtifacts).toEqual([{ ...finding, rule: "console.log" }]);
});

test("an old secret is passed over, but not a key replaced between its old first and last lines", async () => {
  const before = { ".env": SECRETS.github, "id.pem": SECRETS.privatekey };
  const after = {
    ".env": `${SECRETS.github}\nA=1`,
    "id.pem": SECRETS.privatekey.replace("MIa", "MIz"),
  };
  expect((await scan(before, after)).places).toEqual(["id.pem:1"]);
});

test("the allow comment covers its own line, or the next where it stands alone", async () => {
  const text = `console.log("${SECRETS.github}"); // wavegate-allow\n${LOG}// wavegate-allow: the output\n${LOG}${LOG}`;
  expect((await scan({}, { "a.js": text })).places).toEqual(["a.js:2", "a.js:5"]);
});

test("exclusions and a list of files narrow the scan", async () => {
  const files = { "bin/a.js": LOG, ".config/b.cli.js": LOG, "c.js": LOG, "d.js": LOG };
  const options = { exclude: ["bin/", "**/*.cli.js"], files: Object.keys(files).slice(0, 3) };
  expect((await scan({}, files, options)).places).toEqual(["c.js:1"]);
});
