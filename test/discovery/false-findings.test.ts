import { expect, test } from "vitest";
import { makeRepo } from "../support/repo.ts";
import { found } from "./support.ts";

const manifest = JSON.stringify({
  dependencies: { kit: "1", "@peer/styles": "1", logger: "1", idle: "1" },
});

test.each([
  [
    "package-lock.json",
    '{"packages": {"node_modules/kit": {"peerDependencies": {"@peer/styles": "1"}}}}',
  ],
  ["pnpm-lock.yaml", "packages:\n  kit@1.0.0:\n    peerDependencies:\n      '@peer/styles': 1\n"],
  ["yarn.lock", '__metadata: {}\n"kit@npm:1":\n  peerDependencies:\n    "@peer/styles": 1\n'],
  [
    "bun.lock",
    '{"packages": {"kit": ["kit@1", "", {"peerDependencies": {"@peer/styles": "1"}}],}}',
  ],
])("a peer in %s and an import in a script are uses", async (name, lockfile) => {
  const { root } = makeRepo({
    "package.json": manifest,
    [name]: lockfile,
    "a.js": 'import "kit";',
    "bin/serve": '#!/usr/bin/env node\nrequire("logger");',
  });
  expect(await found(root, "unused-dependencies")).toEqual(["unused-dependency package.json:1"]);
});

test("a path alias is no package, even where its file is generated", async () => {
  const { root } = makeRepo({
    "package.json": "{}",
    "jsconfig.json": '{"compilerOptions": {"paths": {"@kit/*": ["./lib/*"]}}}',
    "lib/box/index.js": "",
    "a.js": 'import "@kit/box/";\nimport "@kit/generated";\nimport "absent";',
  });
  expect(await found(root, "undeclared-dependencies")).toEqual(["undeclared-dependency a.js:3"]);
});

test("a committed .env documents its variables, and one that is not committed does not", async () => {
  const repo = makeRepo({
    "a.js": "process.env.SHARED_URL;\nprocess.env.OWN_URL;",
    ".env": "SHARED_URL=a",
  });
  repo.write({ ".env.local": "OWN_URL=b" });
  expect(await found(repo.root, "undocumented-env")).toEqual(["undocumented-variable a.js:2"]);
});
