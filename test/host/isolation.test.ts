import { expect } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { sampleRepo, task } from "../support/session.ts";
import { scriptedCoordinator } from "./support/coordinator.ts";
import { startHost } from "./support/host.ts";
import { agent, bash, read, type Turn, write } from "./support/script.ts";

/** Finds out where it is, writes there, and reports. */
const worker = (id: string) => (turn: Turn) => {
  const here = turn.history[0]?.text.trim();
  const steps = [
    () => bash("pwd"),
    () => read(`${here}/uncommitted.txt`),
    () => write(`${here}/src/${id}.txt`, `${id}\n`),
  ];

  return steps[turn.index]?.() ?? `done: wrote ${id}`;
};

longTest(
  "isolated agents work in the engine's worktrees with no prompt, and their work comes back",
  async () => {
    const repo = sampleRepo({ isolation: "worktree" });
    repo.write({ "uncommitted.txt": "Not in any commit\n" });
    const main = scriptedCoordinator({ goal: "Two files", tasks: [task("a"), task("b")] });
    const host = await startHost({
      cwd: repo.root,
      pluginDir: PLUGIN_ROOT,
      scripts: { main, "task=a]": worker("a"), "task=b]": worker("b") },
    });

    await host.say("/wavegate:session");
    const go = await host.say("/go");

    const results = ["task=a]", "task=b]"].map((script) => host.model.resultsOf(script));
    expect(results.flat().filter(({ isError }) => isError)).toEqual([]);
    expect(go.text).toContain("2 tasks passed");

    const places = results.map(([pwd]) => pwd.text.trim());
    expect(new Set(places).size).toBe(2);
    expect(places.filter((place) => place.startsWith(repo.root))).toEqual([]);
    expect(repo.read("src/a.txt") + repo.read("src/b.txt")).toBe("a\nb\n");
    expect(repo.git("worktree", "list").split("\n")).toHaveLength(1);
  },
);

longTest(
  "a user's own isolated agents still get a worktree, which stays only if they changed it",
  async () => {
    const repo = makeRepo({ ".gitignore": "local.cfg\n", ".worktreeinclude": "local.cfg\n" });
    repo.addRemote();
    repo.write({ "local.cfg": "copied" });

    const launch = (prompt: string) => agent("general-purpose", prompt, { isolation: "worktree" });
    const scripts = {
      main: [[launch("LOOKS"), launch("WRITES")]],
      LOOKS: [bash("cat local.cfg")],
      WRITES: [
        bash("pwd"),
        ({ results: [pwd] }: Turn) => write(`${pwd.text.trim()}/new.txt`, "new"),
      ],
    };

    const host = await startHost({ cwd: repo.root, pluginDir: PLUGIN_ROOT, scripts });
    await host.say("Go");
    expect(host.model.resultsOf("LOOKS")[0].text).toBe("copied");
    expect(repo.git("worktree", "list").split("\n").slice(1)).toEqual([
      expect.stringMatching(/\.claude\/worktrees\/agent-\w+ .*\[worktree-agent-/),
    ]);
  },
);
