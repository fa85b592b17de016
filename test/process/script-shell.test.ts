import { expect, test } from "vitest";
import { scriptShell } from "../../scripts/src/process/script-shell.ts";
import { scratchDir } from "../support/scratch.ts";

test("a value reaches its command as one word of text", async () => {
  const $ = scriptShell(
    scratchDir({ "args.js": "console.log(JSON.stringify(process.argv.slice(2)))" }),
  );
  const words = ["it's $(echo x) & %PATH%", "two words", ""];

  expect((await $`${process.execPath} args.js ${words}`).json()).toEqual(words);
});

test("a command that fails throws with what it said", async () => {
  const $ = scriptShell(scratchDir());

  await expect($`git no-such-command`).rejects.toThrow(/not a git command/);
});

test.skipIf(process.platform === "win32")("it needs no bash", async () => {
  expect((await scriptShell(scratchDir())`echo $0`).stdout).toBe("/bin/sh\n");
});
