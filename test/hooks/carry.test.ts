// The hooks as the host runs them, on a real repository, with the real worker.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stepIn } from "../host/support/coordinator.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { hookClient, IN_CONVERSATION } from "../support/hook.ts";
import { longTest } from "../support/long.ts";
import { committedFiles, drive, sampleRepo, task } from "../support/session.ts";
import { contextOf, hooksIn, project } from "./support.ts";

function world(settings = {}, files = {}) {
  const repo = sampleRepo(settings, files);
  const main = hookClient(repo.root, undefined, IN_CONVERSATION);
  const command = (name: string, typed = "", more = {}) =>
    main.send("UserPromptExpansion", {
      command_name: `wavegate:${name}`,
      command_args: typed,
      prompt: `/wavegate:${name} ${typed}`,
      ...more,
    });

  return {
    repo,
    main,
    command,
    cli: drive(repo, IN_CONVERSATION),
    stop: (text: string, more = {}) => main.send("Stop", { last_assistant_message: text, ...more }),
    end: (agent, text: string) => agent.send("SubagentStop", { last_assistant_message: text }),
    notify: ({ launch }, result = "") =>
      main.type(
        `<task-notification>\n<tool-use-id>${launch}</tool-use-id>\n<result>${result}</result>\n</task-notification>`,
      ),
  };
}

const stepOf = (output) => stepIn(contextOf(output) ?? output.reason ?? "");

describe("a command", () => {
  test.each(["session", "go", "close"])(
    "/%s gets instructions that fit in one answer",
    async (name) => {
      const text = contextOf(
        await hooksIn(project()).send("UserPromptExpansion", {
          command_name: `wavegate:${name}`,
          wavegate_instructions: true,
        }),
      );
      expect(text).toContain(join(PLUGIN_ROOT, "scripts", "wavegate.mjs"));
      // The rest is for a longer path to the plugin.
      expect(text.replaceAll(PLUGIN_ROOT, "").length).toBeLessThan(9000);
    },
  );

  test("of another plugin or of the project is left alone", async () => {
    const hooks = hooksIn(project({}, { ".claude/commands/session.md": "Mine" }));
    for (const command_name of ["other:close", "close", "session"]) {
      expect(await hooks.send("UserPromptExpansion", { command_name })).toEqual({});
    }
  });

  test("does nothing that the user did not plainly ask for", async () => {
    const { cli, command, main, repo } = world();
    await cli.ok(["session", "start"]);
    await cli.submit([task("a")]);

    expect(await command("go", "but leave out a")).toEqual({});
    expect(await command("close", "and do not push")).toEqual({});
    await main.send("UserPromptSubmit", { prompt: "/go", source: "loop_wakeup", prompt_id: "p" });
    expect(await command("go", "", { prompt_id: "p" })).toEqual({});
    expect((await cli.next()).action).toBe("await-approval");
    expect(repo.git("rev-list", "--count", "HEAD")).toBe("1");
  });
});

test("writing the plan submits it, and a bad one comes back with its problems", async () => {
  const { command, main, repo } = world();
  const { plan_file } = stepOf(await command("session", "feature add a"));
  const written = (text: string, more = {}) => {
    repo.write({ [plan_file.slice(repo.root.length + 1)]: text });
    return main.send("PostToolUse", {
      tool_name: "Write",
      tool_input: { file_path: plan_file },
      ...more,
    });
  };
  const plan = JSON.stringify({ goal: "A", tasks: [task("a")] });

  expect(stepOf(await written("goal: A\ntasks: 3\n")).error.problems[0].line).toBe(2);
  expect(await written(plan, { wavegate_background: true })).toEqual({});
  expect(stepOf(await written(plan))).toMatchObject({
    action: "await-approval",
    waves: [{ tasks: [{ id: "a", agent: "coordinator" }] }],
  });
});

test("an agent starts with its brief, hears of a failure, and its end brings the next step", async () => {
  const { cli, main, repo, end, notify } = world({ models: "{ impl-core: haiku }" });
  const { tasks } = await cli.begin([task("a"), task("b")]);
  const launched = await main.send("PreToolUse", {
    tool_name: "Agent",
    tool_use_id: "early",
    tool_input: { prompt: tasks[0].prompt },
  });
  const { prompt, model } = launched.hookSpecificOutput.updatedInput;
  expect(prompt).toMatch(/^\[wavegate session=\S+ task=a\]\n\n# Task a: Write a/);
  expect(prompt).not.toMatch(/task report|Read your brief/);
  expect([model, tasks[0].model]).toEqual(["haiku", "haiku"]);

  const [a, b] = [await main.launch(tasks[0].prompt), await main.launch(tasks[1].prompt)];
  repo.write({ "src/b.txt": "b" });
  expect(await end(b, "**Done**: wrote b")).toEqual({});
  expect(await notify(b)).toMatchObject({
    decision: "block",
    reason: expect.stringMatching(/b: .*test -f src\/b.txt[\s\S]*Waiting for a/),
  });

  expect(await end(a, "done: surely")).toEqual({
    decision: "block",
    reason: expect.stringContaining("Acceptance failed: test -f src/a.txt"),
  });
  expect((await cli.next()).running).toEqual(["a"]);

  // The command and the last message count once between them.
  await cli.finish("a");
  expect(await end(a, "failed: ignored")).toEqual({});
  const last = await notify(a);
  expect(stepOf(last).summary.passed).toHaveLength(2);
  expect(last.systemMessage).toContain("The full gate is green");
});

longTest(
  "a notification has the report where the hook before it failed, and others' pass",
  async () => {
    const { cli, main, repo, notify } = world();
    const { tasks } = await cli.begin([task("a", { agent: "impl" })]);
    const a = await main.launch(tasks[0].prompt);

    expect(await notify({ launch: "toolu_of_the_users" })).toEqual({});
    repo.write({ "src/a.txt": "a" });
    expect(stepOf(await notify(a, "done: wrote a")).summary.passed).toHaveLength(1);
  },
);

longTest("a reviewer gets a small diff in its prompt, and may correct its JSON once", async () => {
  const { cli, main, repo, stop, end, notify } = world({ review: "wave" });
  await cli.begin([task("a", { accept: [{ run: "test -f src/a.txt" }, { says: "It is kind" }] })]);
  repo.write({ "src/a.txt": "hello there\n" });

  const [{ prompt, agent }] = stepOf(await stop("I wrote the file.")).tasks;
  const launched = await main.send("PreToolUse", {
    tool_name: "Agent",
    tool_use_id: "early",
    tool_input: { prompt },
  });
  expect(agent).toBe("wavegate:session-reviewer");
  expect(launched.hookSpecificOutput.updatedInput.prompt).toContain("+hello there");

  const reviewer = await main.launch(prompt);
  expect((await end(reviewer, 'done\n{"findings": []}')).reason).toContain("a#1");
  const criteria = [{ id: "a#1", verdict: "met", evidence: "src/a.txt:1 greets" }];
  const json = JSON.stringify({ criteria, findings: [] });
  expect(await end(reviewer, `done\n\`\`\`json\n${json}\n\`\`\``)).toEqual({});
  expect(stepOf(await notify(reviewer)).summary.passed[0].judged).toEqual(["It is kind"]);
});

test("a red gate reaches the user with its reason", async () => {
  const { cli, repo, stop } = world();
  await cli.begin([task("a")]);
  expect(stepOf(await stop("Shall I use a tab?")).tasks).toMatchObject([{ id: "a" }]);

  repo.write({ "src/a.txt": "BROKEN\n" });
  const output = await stop("done: wrote a");
  expect(output.systemMessage).toMatch(/gate is red: test .*BROKEN/);
  expect(stepOf(output).say).toMatch(/fix\.1\. Repair the full gate: test failed/);
});

describe("/quick", () => {
  test("sends a failure back, and commits only its own files on green", async () => {
    const { repo, command, stop } = world({}, { "NOTES.md": "" });
    const remote = repo.addRemote();
    repo.write({ "NOTES.md": "mine\n" });
    await command("quick", "--push add a");

    repo.write({ "src/a.txt": "BROKEN\n" });
    expect((await stop("Added.")).reason).toContain("src/a.txt:1:BROKEN");
    repo.write({ "src/a.txt": "a\n" });
    const output = await stop("Fixed.", { stop_hook_active: true });

    expect(output).toEqual({ systemMessage: expect.stringContaining("Committed") });
    expect(committedFiles(repo)).toEqual(["src/a.txt"]);
    expect(repo.git("log", "-1", "--format=%s")).toContain("add a");
    expect(readFileSync(join(remote, "refs/heads/main"), "utf8").trim()).toBe(
      repo.git("rev-parse", "HEAD"),
    );
    expect(repo.git("status", "--porcelain")).toBe(" M NOTES.md");
  });

  longTest("gives up after two tries, with the files in place and no session open", async () => {
    const { repo, command, stop, cli } = world();
    await command("quick", "add a");
    const outputs = [];
    for (const round of [1, 2, 3]) {
      repo.write({ "src/a.txt": `BROKEN ${round}\n` });
      outputs.push(await stop("Done.", { stop_hook_active: round > 1 }));
    }

    expect(outputs.map(({ decision }) => decision)).toEqual(["block", "block", undefined]);
    expect(outputs[2].systemMessage).toContain("nothing is committed");
    expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
    expect((await cli.ok(["session", "start"])).action).toBe("plan");
  });

  longTest("asks about a failure that was there before, and does not send it back", async () => {
    const { repo, command, stop, cli } = world({}, { "src/old.txt": "BROKEN\n" });
    await command("quick", "add a");
    repo.write({ "src/a.txt": "a\n" });

    const step = stepOf(await stop("Added."));
    expect(step.question.id).toBe("baseline");
    expect((await cli.answer(step, "accept")).action).toBe("done");
    expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  });

  test("commits nothing where nothing changed, or where no goal is given", async () => {
    const { command, stop } = world();
    expect(stepOf(await command("quick", "--push")).error.code).toBe("usage");
    await command("quick", "explain a");
    expect((await stop("It is a file.")).systemMessage).toContain("nothing changed");
  });

  test("works through the CLI alone", async () => {
    const { repo, cli } = world();
    expect((await cli.run(["quick", "finish"])).json.error.code).toBe("not-started");
    await cli.ok(["quick", "start", "add", "a"]);
    repo.write({ "src/a.txt": "a\n" });
    expect((await cli.ok(["quick", "finish"])).summary.commit).toBe(repo.git("rev-parse", "HEAD"));
  });
});

test("always-verify checks each turn that changed files, and commits nothing", async () => {
  const { repo, main, stop } = world({ "always-verify": "true" });
  await main.type("What is in src?");
  expect(await stop("A file.")).toEqual({});

  await main.type("Add a");
  repo.write({ "src/a.txt": "BROKEN\n" });
  expect((await stop("Added.")).decision).toBe("block");
  repo.write({ "src/a.txt": "a\n" });
  expect(await stop("Fixed.", { stop_hook_active: true })).toEqual({
    systemMessage: expect.stringContaining("Checked: "),
  });
  expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
  expect(repo.git("for-each-ref", "refs/wavegate")).toBe("");
});
