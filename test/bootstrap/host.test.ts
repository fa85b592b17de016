import { expect, test } from "vitest";
import { startHost } from "../host/support/host.ts";
import { bash, call, type Turn } from "../host/support/script.ts";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

test("in the real client, /bootstrap runs with no permission prompt", async () => {
  const repo = makeRepo();
  const main = [({ prompt }: Turn) => bash(`${/`(node .* bootstrap)`/.exec(prompt)?.[1]} --fast`)];
  const host = await startHost({
    cwd: repo.root,
    pluginDir: PLUGIN_ROOT,
    permissionMode: "default",
    scripts: { main },
  });

  expect((await host.say("/bootstrap --fast")).denials).toEqual([]);
  expect(repo.read("CLAUDE.md")).toContain("## Session Config");
});

test.each([{}, { "biome.json": "{}" }])(
  "a bare /session reaches the plugin's skill, wherever that is installed (%j)",
  async (files) => {
    const cwd = makeRepo(files).root;
    await wavegate(["bootstrap", "--session-command"], { cwd });
    // A skill with allowed-tools of its own needs approval, which the project command must give.
    const pluginDir = scratchDir({
      ".claude-plugin/plugin.json": '{"name":"wavegate"}',
      "skills/session-start/SKILL.md":
        "---\ndescription: Starts\nallowed-tools: Bash(node:*)\n---\nStarting on: $ARGUMENTS",
    });

    const handOver = ({ prompt }: Turn) =>
      call("Skill", {
        skill: /skill `(.*?)`/.exec(prompt)?.[1],
        args: /Arguments: (.*)/.exec(prompt)?.[1],
      });

    const host = await startHost({
      cwd,
      pluginDir,
      permissionMode: "default",
      scripts: { main: [handOver] },
    });
    expect((await host.say("/session add the user's CSV export")).denials).toEqual([]);
    expect(host.model.turns.at(-1)?.heard).toContain("Starting on: add the user's CSV export");
  },
);
