import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createNoTestsReader } from "../../../scripts/src/gate/readers/no-tests.ts";
import { createOutputReader } from "../../../scripts/src/gate/readers/output-reader.ts";

function ranNone(file: string, command = "runner test") {
  const counts = createOutputReader({ kind: "other", root: "/project", cwd: "/project" });
  const reader = createNoTestsReader(command);
  for (const line of readFileSync(join(import.meta.dirname, file), "utf8").split("\n")) {
    counts.line(line);
    reader.line(line);
  }
  return reader.ranNone(counts.finish());
}

const filesIn = (folder: string) =>
  readdirSync(join(import.meta.dirname, folder)).map((name) => `${folder}/${name}`);

// Each file is the output of the real tool, which exited with 0.
const EMPTY_RUNS = filesIn("no-tests").filter((file) => !/-some|node-spec-empty/.test(file));
const OTHER_RUNS = [...filesIn("no-tests"), ...filesIn("fixtures")].filter((file) =>
  /-(some|pass|verbose)\.txt$/.test(file),
);

test.each(EMPTY_RUNS)("%s ran no test", (file) => expect(ranNone(file)).toBe(true));
test.each(OTHER_RUNS)("%s is no empty run", (file) => expect(ranNone(file)).toBe(false));

test("a build that was not asked for tests need not run any", () => {
  expect(ranNone("no-tests/maven-skipped.txt", "mvn package -Dmaven.test.skip")).toBe(false);
  expect(ranNone("no-tests/gradle-none.txt", "./gradlew build -x test")).toBe(false);
});

test("a file that Node counts as a test is one, unless tests were asked for by name", () => {
  const file = "no-tests/node-spec-empty.txt";
  expect(ranNone(file, "node --test")).toBe(false);
  expect(ranNone(file, "node --test --test-name-pattern=adds")).toBe(true);
});
