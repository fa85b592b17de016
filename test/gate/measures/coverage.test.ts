// The fixtures are what c8 12.0.0, coverage.py 6.5.0, JaCoCo 0.8.6 and Go 1.26.3 wrote for these
// sources, with the project's folder replaced by /project.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { byName, detectedRepo, gateRepo, POLICY } from "../gate-rig.ts";

const fixture = (name: string) =>
  readFileSync(join(import.meta.dirname, "fixtures", `${name}.txt`), "utf8");

const JS = `// The price of an order.
exports.price = function price(total, member) {
  if (member) {
    return total * 0.9;
  }
  return total;
};
`;
const PYTHON = `# The price of an order.
def price(total, member):
    if member:
        return total * 0.9
    return total
`;
const GO = `package cart

func Price(total float64, member bool) float64 {
	if member {
		// Members pay less.
		return total * 0.9
	}
	return total
}
`;
const JAVA = `package com.shop;

public class Price {
  public double of(double total, boolean member) {
    if (member) {
      return total * 0.9;
    }
    return total;
  }
}
`;

function project(coverage = {}, files = {}, test = 'echo >> "$TRACE"; cp recorded report') {
  const repo = gateRepo(
    { commands: { test }, coverage: { report: "report", ...coverage } },
    { ".gitignore": "report\n", recorded: fixture("c8-lcov"), ...files },
  );
  return { ...repo, check: async (options = {}) => byName(await repo.gate(options)).coverage };
}

describe("coverage", () => {
  test.each([
    ["c8-lcov", "src/price.js", JS, 4],
    ["c8-cobertura", "src/price.js", JS, 4],
    ["coveragepy-cobertura", "shop/price.py", PYTHON, 4],
    ["coveragepy-lcov", "src/shop/price.py", PYTHON, 4],
    ["go-profile", "api/cart/price.go", GO, 6],
    ["jacoco", "src/main/java/com/shop/Price.java", JAVA, 6],
  ])("is read from %s", async (name, file, text, line) => {
    const repo = project(
      {},
      { recorded: fixture(name), "api/go.mod": "module example.com/shop\n" },
    );
    repo.write({ [file]: text });
    expect(await repo.check()).toMatchObject({
      status: "fail",
      measure: expect.stringMatching(/^75% of 4 changed lines/),
      diagnostics: [{ file, line, message: `No test ran line ${line}.` }],
    });
  });

  test("counts only changed lines, and keeps a receipt", async () => {
    const repo = project({ changed: "100%" }, { "src/price.js": JS });
    repo.write({ "src/price.js": JS.replace("return total;", "return +total;") });
    expect(await repo.check()).toMatchObject({ status: "pass", cached: false });
    expect(await repo.check()).toMatchObject({ status: "pass", cached: true });
  });

  test("has the tests run again where only they have a receipt", async () => {
    const repo = project();
    await repo.gate({ only: ["test"] });
    expect(byName(await repo.gate())).toMatchObject({
      test: { cached: false },
      coverage: { status: "pass" },
    });
  });

  test("takes a file that no test loaded for not run, but not types, settings or tests", async () => {
    const repo = project({ exclude: "tools" });
    const code = "start();\nstop();\n";
    repo.write({
      ...{ "src/new.js": code, "vite.config.js": code, "a.test.js": code, "tools/x.js": code },
      ...{ "src/types.ts": "export interface A {\n  a: 1;\n}\n", "other.py": code },
    });
    expect(await repo.check()).toMatchObject({
      measure: expect.stringMatching(/^0% of 2 changed lines/),
      diagnostics: [{ file: "src/new.js", line: 1 }],
      note: expect.stringContaining("no such language: other.py"),
    });
  });

  test.each([
    ["true", /did not write report, so the one that is there is stale/],
    ["rm report", /did not write report\./],
    ["echo '{}' > report", /no lcov, Cobertura, JaCoCo or Go report/],
    ["head -c 900 cut > report", /no lcov, Cobertura/],
  ])("fails where the tests do no more than `%s`", async (command, message) => {
    const repo = project({}, { cut: fixture("c8-cobertura") }, command);
    repo.write({ report: fixture("c8-lcov") });
    expect(await repo.check()).toMatchObject({
      status: "fail",
      diagnostics: [{ message: expect.stringMatching(message) }],
    });
  });

  test("is no pass where the report has nothing in the language of the change", async () => {
    const repo = project();
    repo.write({ "shop/price.py": PYTHON });
    expect(await repo.check()).toMatchObject({ status: "skip" });
  });

  test("holds the total to the base's, or to a number", async () => {
    const repo = project({ total: true }, { "src/price.js": JS });
    repo.write({ recorded: fixture("c8-lcov").replace("DA:6,1", "DA:6,0") });
    expect((await repo.check()).diagnostics).toMatchObject([
      { message: "Total coverage fell from 71.4% to 57.1%." },
    ]);
    repo.write({ recorded: fixture("c8-lcov").replace("DA:4,0", "DA:4,1") });
    expect(await repo.check()).toMatchObject({ status: "pass", note: null });
    expect(await project({ total: 72 }).check()).toMatchObject({ status: "fail" });
  });

  test("gives way to a command of the same name, which may write the report", async () => {
    const policy = { checks: { coverage: "cp recorded report" }, coverage: { report: "report" } };
    const repo = detectedRepo({ [POLICY]: JSON.stringify(policy), recorded: fixture("c8-lcov") });
    expect(byName(await repo.gate())["coverage-measure"]).toMatchObject({ status: "pass" });
  });

  test.each([true, {}, { report: "a", changed: 101 }, { report: "a", needs: ["tset"] }])(
    "refuses %j",
    async (coverage) => {
      await expect(async () => gateRepo({ coverage }).gate()).rejects.toMatchObject({
        code: "invalid-policy",
      });
    },
  );
});
