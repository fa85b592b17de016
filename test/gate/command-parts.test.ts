import { expect, test } from "vitest";
import { patternsAllowing } from "../../scripts/src/gate/command/command-parts.ts";

test.each([
  ["npm test", []],
  ["rm -r out && npm test", ["rm -r out", "npm test", "npm test *"]],
  ["echo 'a && b'; cat x | wc -l", ["echo 'a && b'", "cat x", "wc -l"]],
  ["A=1 ./gen > out || true", ["A=1 ./gen > out", "./gen", "true"]],
  ["if ./ready; then echo $(./count 1); fi", ["./ready", "echo $(./count 1)", "./count 1"]],
  ["echo 'unclosed && rm x", []],
])("%s is allowed whole, and as %j", (command, parts) => {
  expect(patternsAllowing(command)).toEqual([command, `${command} *`, ...parts]);
});
