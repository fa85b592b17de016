// Inputs this long take minutes where time grows with the square of their length, or faster.
import { expect, test } from "vitest";
import { judge } from "./judge.ts";

const many = (item: (at: number) => string, length = 10_000) =>
  Array.from({ length }, (_, at) => item(at));
const findings = (file: string, before: string, after: string) =>
  judge({ [file]: before }, { [file]: after }).findings;
const scripts = (test: string) => JSON.stringify({ scripts: { test } });

test("a long list of ignored files that is replaced is one finding", () => {
  const list = (folder: string) => many((at) => `${folder}/${at}.js`).join("\n");
  expect(findings(".eslintignore", `${list("old")}\nnew/*0.js`, list("new"))).toMatchObject([
    { message: expect.stringContaining("now has new/1.js") },
  ]);
});

test("each of many rules that are switched off is found on its line", () => {
  const rules = (level: string) =>
    `{"rules": {\n${many((at) => `"r${at}": "${level}"`).join(",\n")}}}`;
  const found = findings(".eslintrc.json", rules("error"), rules("off"));
  expect([found.length, found.at(-1).line]).toEqual([10_000, 10_001]);
});

test("a script with many echoes before its tests still runs them", () => {
  expect(
    findings("package.json", scripts("jest"), scripts(`${"echo step && ".repeat(60)}jest`)),
  ).toEqual([]);
});
