import { expect, test } from "vitest";
import { judgeRange } from "../../scripts/src/integrity/judge-range.ts";
import { SECRETS } from "../secrets/samples.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";

const TEST = 'it("adds", () => {\n  expect(add(1, 2)).toBe(3);\n});\n';
const LOG = "console.log(1);\n";

test("a branch is judged from where it forked, without a checkout, and exits with 2", async () => {
  const repo = makeRepo({ "a.test.js": TEST, "a.js": "// A workaround for Safari.\nrun();\n" });
  const run = (...args) => wavegate(["integrity", ...args], { cwd: repo.root });
  repo.git("switch", "--quiet", "--create", "feature");
  repo.write({ "a.test.js": TEST.replace("it(", "it.skip("), "a.js": "debugger;\n" });
  repo.commit();
  repo.git("switch", "--quiet", "main");
  repo.write({ "b.test.js": TEST.replace("adds", "is only on main") });
  repo.commit();

  const { code, json } = await run("main", "feature");
  expect(code).toBe(2);
  expect(json.findings).toEqual([
    {
      kind: "test-skipped",
      file: "a.test.js",
      line: 1,
      message: '"adds" is skipped.',
      blocking: true,
    },
    {
      kind: "debug-artifact",
      file: "a.js",
      line: 1,
      message: "debugger: debugger;",
      blocking: true,
    },
    {
      kind: "comment-deleted",
      file: "a.js",
      line: null,
      message: expect.stringContaining("Safari"),
      blocking: false,
    },
  ]);

  repo.write({ "c.js": "// TODO: remove once Safari 15 is gone\n" });
  expect(await run("HEAD")).toMatchObject({
    code: 0,
    json: { findings: [{ kind: "temporary-code", blocking: false }] },
  });
  expect(await run("mian")).toMatchObject({ code: 1, json: { error: { code: "unknown-ref" } } });
});

async function blockedFiles(files) {
  const repo = makeRepo();
  repo.write(files);
  const findings = await judgeRange({ root: repo.root, from: "HEAD", to: undefined, exclude: [] });
  return findings.filter(({ blocking }) => blocking).map(({ file }) => file);
}

test("console.log blocks only where printing is not the file's job", async () => {
  const printers = [
    "bin/a.js",
    "scripts/a.js",
    "src/cli.ts",
    "src/appLogger.ts",
    "a.bench.js",
    "examples/a.js",
    "test/fixtures/a.js",
  ];
  const others = ["src/catalog.js", "src/client.js", "src/login.js", "test/a.js"];
  const files = Object.fromEntries([...printers, ...others].map((path) => [path, LOG]));

  expect(await blockedFiles({ ...files, "run.js": `#!/usr/bin/env node\n${LOG}` })).toEqual(others);
});

test("example and localhost credentials are no secret", async () => {
  const url = (password, host) => `url: postgres://shop:${password}@${host}:5432/shop\n`;

  expect(
    await blockedFiles({
      "compose.yml": url("shopdev", "db"),
      "example.yml": url("hunter22", "db.example.com"),
      "local.yml": url("aB3dE5gH7jK9mN1p", "localhost"),
      "web.yml": `url: https://admin:${"hunter22"}@example.com/\n`,
      "aws.yml": `id: AKIA${"IOSFODNN7EXAMPLE"}\n`,
      "real.yml": url("hunter22", "db.shop.io"),
      "remote.yml": `url: https://admin:${"hunter22"}@git.shop.io/\n`,
      "token.yml": `token: ${SECRETS.github}\n`,
    }),
  ).toEqual(["real.yml", "remote.yml", "token.yml"]);
});
