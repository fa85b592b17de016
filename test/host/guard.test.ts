import { expect } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { startHost } from "./support/host.ts";
import { bash, call, type Turn, write } from "./support/script.ts";

longTest(
  "a worktree that the user removes is gone with its changes, as without the plugin",
  async () => {
    const repo = makeRepo();
    const main = [
      call("EnterWorktree", { name: "trial" }),
      bash("pwd"),
      ({ results: [pwd] }: Turn) => write(`${pwd.text.trim()}/new.txt`, "new"),
      call("ExitWorktree", { action: "remove", discard_changes: true }),
    ];
    const allowedTools = ["EnterWorktree", "ExitWorktree", "Write"];
    const host = await startHost({
      cwd: repo.root,
      pluginDir: PLUGIN_ROOT,
      scripts: { main },
      allowedTools,
    });
    await host.say("Go");

    expect(host.model.resultsOf("main").filter(({ isError }) => isError)).toEqual([]);
    expect(repo.has(".claude/worktrees/trial")).toBe(false);
    const kept = repo.git("for-each-ref", "--format=%(refname)", "refs/so-snapshots/kept");
    expect(repo.git("show", `${kept}:new.txt`)).toBe("new");
  },
);
