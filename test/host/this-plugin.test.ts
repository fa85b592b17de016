import { expect, test } from "vitest";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { startHost } from "./support/host.ts";

test("this plugin passes its own validator, with no warning", async () => {
  const { code, json } = await wavegate(["validate-plugin", "--strict"], { cwd: PLUGIN_ROOT });
  expect(json.problems).toEqual([]);
  expect(code).toBe(0);
});

test.each([".", ".claude-plugin/plugin.json"])(
  "the host's strict validator passes %s",
  async (path) => {
    const host = await startHost({ cwd: scratchDir() });
    const { code, stdout } = await host.claude([
      "plugin",
      "validate",
      "--strict",
      `${PLUGIN_ROOT}/${path}`,
    ]);

    expect(code, stdout).toBe(0);
  },
);

test("by the host's own estimate, the plugin adds at most 1,500 tokens to every conversation", async () => {
  const host = await startHost({ cwd: scratchDir(), pluginDir: PLUGIN_ROOT });
  const { stdout } = await host.claude(["plugin", "details", "wavegate"]);
  const tokens = Number(/Always-on:\s+~([\d,]+) tok/.exec(stdout)?.[1].replace(",", ""));
  expect(tokens, stdout).toBeLessThanOrEqual(1_500);
});

test("the host applies one of the plugin's output styles by its name", async () => {
  const settings = { ".claude/settings.json": '{"outputStyle":"wavegate:wave-summary"}' };
  const host = await startHost({ cwd: scratchDir(settings), pluginDir: PLUGIN_ROOT });
  await host.say("Hello");
  const [{ system, heard }] = host.model.turns;
  expect(system + heard).toContain("| Task | Result | Evidence |");
});
