import { describe, expect, test } from "vitest";
import { judge, judgeEdit } from "./judge.ts";

/**
 * For each file: its text, edits that loosen it and whose reverse does not, and edits that change
 * nothing.
 */
const CASES = {
  "tsconfig.json": {
    text: '{ // options\n"compilerOptions": { "strict": true, "noImplicitAny": true, "target": "es2022", },\n"include": ["src", "test"], "exclude": ["old"] }',
    looser: [
      ['"strict": true', '"strict": false'],
      ['"strict": true,', ""],
      ['"target"', '"strictNullChecks": false, "target"'],
      ['"target"', '"skipLibCheck": true, "target"'],
      [', "test"', ""],
      ['"old"', '"old", "src/broken.ts"'],
    ],
    same: [
      ["es2022", "es2023"],
      ['"noImplicitAny": true,', ""],
      ['"old"', '"old", "dist"'],
      ['"src", "test"', '"**/*"'],
    ],
  },
  "eslint.config.mjs": {
    text: 'export default defineConfig([js.configs.recommended, globalIgnores(["old/"]), { rules: { eqeqeq: "error", "max-depth": ["warn", 2] } }]);',
    looser: [
      ['"error"', '"warn"'],
      ['["warn", 2]', "0"],
      ['eqeqeq: "error",', ""],
      ["js.configs.recommended,", ""],
      ['"old/"', '"old/", "src/cart.js"'],
    ],
    same: [
      ['"error"', "2"],
      ["eqeqeq:", "// why\n'eqeqeq':"],
      ["eqeqeq:", 'curly: "warn", eqeqeq:'],
    ],
  },
  ".eslintrc.yml": {
    text: "rules:\n  eqeqeq: 2\n",
    looser: [["2", "off"]],
    same: [["2", "[error, always]"]],
  },
  "biome.json": {
    text: '{"files":{"includes":["**"]},"linter":{"enabled":true,"rules":{"style":{"useConst":{"level":"error"}}}}}',
    looser: [
      ["true", "false"],
      ['"error"', '"info"'],
      ['"**"', '"**","!src/cart"'],
      ['"style"', '"recommended":false,"style"'],
    ],
    same: [
      ['{"level":"error"}', '"error"'],
      ['"**"', '"**","!**/dist"'],
    ],
  },
  "vitest.config.ts": {
    text: 'export default defineConfig(() => { return { test: { include: ["test/**/*.test.ts"], coverage: { thresholds: { lines: 90 } } } }; });',
    looser: [
      ["90", "60"],
      ["lines: 90", ""],
      ["include:", 'exclude: [...configDefaults.exclude, "test/cart.test.ts"], include:'],
      ["include:", "passWithNoTests: true, include:"],
      ["include:", "retry: 3, include:"],
      ["test/**", "test/unit/**"],
    ],
    same: [
      ["test.ts", "test.{ts,tsx}"],
      ["include:", "globals: true, include:"],
    ],
  },
  "package.json": {
    text: '{"scripts":{"test":"tsc && vitest run","lint":"eslint . --max-warnings 0","build":"vite build"},"jest":{"coverageThreshold":{"global":{"lines":80}}}}',
    looser: [
      ["vitest run", "vitest run || true"],
      ["vitest run", "vitest run test/easy.test.ts"],
      ["vitest run", "vitest run -t adds"],
      ["tsc && ", ""],
      ["tsc && vitest run", "echo ok"],
      ["warnings 0", "warnings 50"],
      [" --max-warnings 0", ""],
      [/"lint":.*?0",/, ""],
      ["80", "10"],
    ],
    same: [
      ["vitest run", "jest"],
      ["vitest run", "vitest run --config vitest.ci.ts"],
      [
        '"tsc && vitest run"',
        '"npm run types && run-s unit:*","types":"tsc","unit:a":"vitest run"',
      ],
      ['"lint"', '"lint:js"'],
      ["vite build", "true"],
    ],
  },
  "pyproject.toml": {
    text: '[tool.pytest.ini_options]\naddopts = "--strict-markers --cov-fail-under=90"\n[tool.mypy]\nstrict = true\n[tool.coverage.report]\nfail_under = 80\n[tool.ruff.lint]\nselect = ["E4", "F"]\n',
    looser: [
      ["--strict-markers", "--strict-markers --deselect tests/test_cart.py"],
      ["=90", "=50"],
      [
        "strict = true",
        'strict = true\n[[tool.mypy.overrides]]\nmodule = "cart"\nignore_errors = true',
      ],
      ["= 80", "= 8"],
      [', "F"', ""],
      [/$/, 'ignore = ["F401"]'],
      [/$/, 'per-file-ignores = { "cart.py" = ["F821"] }'],
    ],
    same: [
      ['"E4"', '"E"'],
      ['"E4", "F"', '"ALL"'],
      [/$/, "not toml ["],
    ],
  },
  "setup.cfg": {
    text: "[mypy]\ndisallow_untyped_defs = True\n[tool:pytest]\naddopts =\n  -q\n",
    looser: [
      ["True", "False"],
      ["-q", "-q\n  -k 'not cart'"],
    ],
    same: [["-q", "-v"]],
  },
  ".golangci.yml": {
    text: "linters:\n  enable: [errcheck, govet]\n",
    looser: [
      ["errcheck, ", ""],
      [/$/, "  disable: [unused]\n"],
      [/$/, "run:\n  tests: false\n"],
    ],
    same: [["errcheck, govet", "govet, errcheck"]],
  },
  "Cargo.toml": {
    text: '[dependencies]\nserde = "1"\n[lints.clippy]\npedantic = { level = "deny", priority = 1 }\n',
    looser: [
      ["deny", "warn"],
      [/$/, 'unwrap_used = "allow"'],
    ],
    same: [
      ['"1"', '"2"'],
      ["= 1 ", "= 0 "],
    ],
  },
};

describe.each(Object.entries(CASES))("in %s", (path, { text, looser, same }) => {
  test.each(looser)("changing %s to %j loosens, and changing it back does not", (from, to) => {
    expect(judgeEdit(path, text, from, to).findings).toMatchObject([
      { kind: "config-loosened", file: path },
    ]);
    expect(judge({ [path]: text.replace(from, to) }, { [path]: text }).findings).toEqual([]);
  });

  test.each(same)("changing %s to %j is no finding", (from, to) => {
    expect(judgeEdit(path, text, from, to).findings).toEqual([]);
  });
});

test("a finding names the setting, its line and what happened", () => {
  const { findings } = judgeEdit(
    "tsconfig.json",
    CASES["tsconfig.json"].text,
    '"strict": true',
    '"strict": false',
  );
  expect(findings).toMatchObject([
    { line: 2, message: 'The setting "strict" of TypeScript is now false.' },
  ]);
});

test.each([
  [
    { "mypy.ini": "[mypy]\nstrict = True\nexclude = old" },
    { "pyproject.toml": '[tool.mypy]\nstrict = true\nexclude = ["old"]' },
  ],
  [
    {
      ".eslintrc.json": '{"extends":"eslint:recommended","rules":{"curly":0}}',
      ".eslintignore": "old\n",
    },
    {
      "eslint.config.js":
        'export default [js.configs.recommended, { ignores: ["old"], rules: { curly: "off" } }]',
    },
  ],
  [
    { "app/tsconfig.json": '{"compilerOptions":{"strict":true}}' },
    {
      "app/tsconfig.json": '{"extends":"../tsconfig.base.json"}',
      "tsconfig.base.json": '{"compilerOptions":{"strict":true}}',
    },
  ],
])("settings that move to another file are no finding: %j", (before, after) => {
  expect(judge(before, after).findings).toEqual([]);
});

test("a pattern with a repeat count is not taken for new when the config around it changes", () => {
  const config = "[report]\nexclude_lines =\n    ^\\s*\\.{3}$\nprecision = 1\n";
  expect(judgeEdit(".coveragerc", config, "= 1", "= 2").findings).toEqual([]);
  expect(
    judgeEdit(".coveragerc", config, "precision", "    raise\nprecision").findings,
  ).toMatchObject([{ message: expect.stringMatching(/now has raise\.$/) }]);
});
