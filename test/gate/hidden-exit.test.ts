import { expect, test } from "vitest";
import { hiddenExit } from "../../scripts/src/gate/command/hidden-exit.ts";
import { scratchDir } from "../support/scratch.ts";

test.each([
  ["true", "cannot fail"],
  ["echo ok", "cannot fail"],
  ["cd web && echo ok", "cannot fail"],
  ["exit 0", "cannot fail"],
  ["npm test || true", '"|| true"'],
  ["./run.sh || :", '"|| :"'],
  ["grep -q a b && echo yes || echo no", '"|| echo no"'],
  ["(pytest || exit 0) && ruff check", '"|| exit 0"'],
  ["pytest; echo done", '"pytest" is lost'],
  ["./run.sh; exit 0", "is lost"],
  ["npm test; npm run lint", '"npm test" is lost'],
  ["go test ./... 2>&1 | tail -5", '"| tail -5"'],
  ["pytest | tee log && ruff check", '"| tee log"'],
  ["bash -c 'make check || true'", '"|| true"'],
  ["ruff check --exit-zero", "--exit-zero"],
  ["pytest &", "does not wait"],
  ["if pytest; then echo ok; fi", '"if"'],
])("%s is named", (command, why) => expect(hiddenExit(command, "/")).toContain(why));

test.each([
  "pytest && echo ok",
  "! grep -rn TODO src",
  "! cli | grep secret",
  "cli --bad 2>&1 | grep -q usage",
  "echo 1 | node sum.js",
  "rm -f old || true && pytest",
  "rm -rf build || true; make test",
  "pytest || { echo failed; exit 1; }",
  "pytest; code=$?; rm tmp; exit $code",
  "set -e; pytest; echo done",
  "set -o pipefail; pytest | tee log",
  "cd web; npm run nothing",
  "server & curl localhost",
  'test "$(cli | tail -1)" = 3',
])("%s is not", (command) => expect(hiddenExit(command, "/")).toBeUndefined());

test("a package script is followed, and only a command's own pipes are seen through", () => {
  const scripts = { test: "npm run unit", unit: "jest | tail", loop: "npm run loop" };
  const root = scratchDir({ "package.json": JSON.stringify({ scripts }) });
  const named = (command: string) => hiddenExit(command, root, { seesThroughPipes: true });

  expect(named("npm test")).toContain('"npm run unit" runs, "| tail" hides');
  expect(named("jest | tail")).toBeUndefined();
  expect(named("npm run loop")).toBeUndefined();
});
