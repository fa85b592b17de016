import { join } from "node:path";
import { expect, test } from "vitest";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { startHost } from "./support/host.ts";
import { agent, bash, jsonOf, read, write } from "./support/script.ts";

const REFUSE_SECRET = `
const { tool_input } = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const refusal = { hookEventName: "PreToolUse", permissionDecision: "deny", permissionDecisionReason: "Not that file." };
if (tool_input.file_path.endsWith("secret.txt")) console.log(JSON.stringify({ hookSpecificOutput: refusal }));
`;
const hook = { type: "command", command: 'node "${CLAUDE_PLUGIN_ROOT}/refuse.cjs"' };

test("the real client follows a script through commands, agents, hooks and a second prompt", async () => {
  const repo = makeRepo({ "data.json": '{"name":"copy.txt"}\n' });
  const at = (path: string) => join(repo.root, path);
  const host = await startHost({
    cwd: repo.root,
    pluginDir: scratchDir({
      ".claude-plugin/plugin.json": '{"name":"sample"}',
      "commands/greet.md": "---\ndescription: Greets\n---\nGreet $ARGUMENTS.",
      "hooks/hooks.json": JSON.stringify({
        hooks: { PreToolUse: [{ matcher: "Write", hooks: [hook] }] },
      }),
      "refuse.cjs": REFUSE_SECRET,
    }),
    scripts: {
      main: [
        [bash("cat data.json"), read(at("missing.txt")), bash("npm run unapproved")],
        ({ results }) => write(at(jsonOf(results[0]).name), "copied"),
        [agent("general-purpose", "TASK-A"), agent("general-purpose", "TASK-AB")],
        "Waiting.",
      ],
      "TASK-A": [write(at("a.txt"), "a")],
      "TASK-AB": [write(at("secret.txt"), "b")],
    },
  });

  const first = await host.say("/sample:greet the world");
  expect(host.model.turns[0].prompt).toContain("Greet the world.");
  expect(host.model.turns[1].results.map(({ isError }) => isError)).toEqual([false, true, true]);
  expect([repo.read("copy.txt"), repo.read("a.txt"), repo.has("secret.txt")]).toEqual([
    "copied",
    "a",
    false,
  ]);
  expect(host.model.resultsOf("TASK-AB")[0].text).toContain("Not that file.");
  expect(first.denials.map(({ name }) => name)).toEqual(["Bash", "Write"]);
  expect(first.hooks.filter(({ stdout }) => stdout.includes("Not that file."))).toMatchObject([
    { exitCode: 0 },
  ]);

  const second = await host.say("And again");
  expect(second).toMatchObject({ sessionId: first.sessionId, isError: false, text: "Done." });
  expect(host.model.turns.at(-1)?.heard).toContain("And again");
  expect(host.model.turns.at(-1)?.history).toHaveLength(6);
});
