import { existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { committedFiles, sessionConfig, task } from "../support/session.ts";
import { codexBinary, startCodex } from "./support/codex.ts";
import { addFile, exec } from "./support/codex-model.ts";
import {
  call,
  jsonOf,
  type Reply,
  type Scripts,
  type ToolCall,
  type Turn,
} from "./support/script.ts";

/** Stands in for the user's review under /hooks, which needs a terminal. */
const TRUSTED = "--dangerously-bypass-hook-trust";
const LAUNCHER = join(PLUGIN_ROOT, "scripts", "wavegate.mjs");
const PLUGINS = ["plugins = true", "remote_plugin = false", "apps = false"];

const cliIn = (text: string) => /node \S+\/wavegate\.mjs/.exec(text)?.[0];
const project = () => makeRepo({ "AGENTS.md": sessionConfig(), "src/base.txt": "base\n" });

async function installed(cwd: string, scripts: Scripts, flags: string[]) {
  const codex = await startCodex({ cwd, scripts, features: PLUGINS });
  const env = { ...codex.env, PATH: dirname(codexBinary()) + delimiter + process.env.PATH };
  const cli = (...args: string[]) => wavegate(args, { cwd, env });
  const install = await cli("install", "codex", ...flags);
  expect(install.code, install.stderr).toBe(0);
  return { ...codex, cli, next: install.json.next.join("\n") };
}

type Moves = Generator<Reply, void, Turn>;

/**
 * A script that reads as the conversation goes: each `yield` is a reply, and gives back the turn
 * that follows it.
 */
function conversation(moves: (first: Turn) => Moves) {
  let running: Moves | undefined;
  return (turn: Turn) => {
    running ??= moves(turn);
    return running.next(turn).value ?? "Done.";
  };
}

function* run(command: string): Generator<Reply, ReturnType<typeof jsonOf>, Turn> {
  return jsonOf((yield exec(command)).results[0]);
}

function* textOf(tool: ToolCall): Generator<Reply, string, Turn> {
  return (yield tool).results[0].text;
}

/** Starts a session as the skills say, and submits a plan. Returns the CLI as they spell it. */
function* planning({ prompt, system }: Turn, tasks: object[]): Generator<Reply, string, Turn> {
  const skill = /`(wavegate:[\w-]+)`/.exec(prompt)?.[1];
  const [, alias, path] = new RegExp(`- ${skill}:.*\\(file: (r\\d+)/(\\S+)\\)`).exec(system) ?? [];
  const folder = new RegExp(`\`${alias}\` = \`(.+)\``).exec(system)?.[1];
  const cli = cliIn(yield* textOf(exec(`cat ${folder}/${path}`))) ?? "";
  const step = yield* run(`${cli} session start --type feature`);
  yield addFile(step.plan_file, JSON.stringify({ goal: "Sample goal", tasks }));
  expect((yield* run(step.command)).say).toContain("Type $wavegate:go");
  return cli;
}

/** Reads its brief, tries a neighbour's file, writes its own and reports. */
function* working(prompt: string, id: string, neighbour: string): Moves {
  const brief = yield* textOf(exec(`cat ${/do what it says: (\S+)/.exec(prompt)?.[1]}`));
  expect(yield* textOf(addFile(`src/${neighbour}.txt`, "trespass"))).toContain(
    `outside your paths (src/${id}.txt)`,
  );
  yield addFile(`src/${id}.txt`, id);
  yield* run(/node \S+ task report .+/.exec(brief)?.[0] ?? "");
}

longTest(
  "in Codex, subagents held to their own paths take a session from $wavegate:session to a pushed commit",
  async () => {
    const repo = project();
    const remote = repo.addRemote();
    const main = conversation(function* (first) {
      const cli = yield* planning(first, [task("a"), task("b")]);
      expect(yield* textOf(exec(`${cli} go`))).toContain("the user has not typed $wavegate:go");

      const approved = yield "Here is the plan.";
      let step = yield* run(`${cliIn(approved.heard)} go`);
      const spawned = yield step.tasks.map(({ prompt }) =>
        call("multi_agent_v1.spawn_agent", { message: prompt }),
      );
      expect((yield "They are at work.").heard).toContain("Call wait_agent");

      stopped.resolve();
      for (const result of spawned.results) {
        yield call("multi_agent_v1.wait_agent", {
          targets: [jsonOf(result).agent_id],
          timeout_ms: 60_000,
        });
      }

      step = yield* run(step.command);
      expect(step.action).toBe("close");
      expect(yield* textOf(exec(`${cli} close`))).toContain(
        "the user has not typed $wavegate:close",
      );

      const closing = yield step.say;
      yield (yield* run(`${cliIn(closing.heard)} close`)).say;
    });

    const stopped = { resolve: () => {} };
    const hasStopped = new Promise<void>((resolve) => Object.assign(stopped, { resolve }));

    const worker = (id: string, neighbour: string) => {
      const script = conversation(function* ({ prompt }) {
        yield* working(prompt, id, neighbour);
        expect(yield* textOf(exec(`node ${LAUNCHER} close`))).toContain("is the coordinator's");
      });
      return (turn: Turn) => hasStopped.then(() => script(turn));
    };

    const scripts = { main, "task=a]": worker("a", "b"), "task=b]": worker("b", "a") };
    const codex = await installed(repo.root, scripts, ["--allow-steps"]);
    expect(codex.next).toContain("/hooks");

    const { threadId = "" } = await codex.say("$wavegate:session feature", [TRUSTED]);
    expect(codex.model.turns[0].system).not.toContain("- wavegate:go:");

    const went = await codex.say("$wavegate:go", [TRUSTED, "resume", threadId]);
    expect(went.text).toContain("2 tasks passed");

    const closed = await codex.say("$wavegate:close", [TRUSTED, "resume", threadId]);
    expect(closed.text).toContain("Committed");
    expect(committedFiles(repo)).toEqual(["src/a.txt", "src/b.txt"]);
    expect([repo.read("src/a.txt"), repo.read("src/b.txt")]).toEqual(["a\n", "b\n"]);
    expect(gitIn(remote, "rev-parse", "main")).toBe(repo.git("rev-parse", "HEAD"));
  },
);

longTest(
  "with untrusted hooks the skills still work, and a write outside the plan is found from git",
  async () => {
    const repo = project();
    const main = conversation(function* (first) {
      const cli = yield* planning(first, [task("a")]);
      yield* run(`${cli} go`);
      yield [addFile("src/a.txt", "a"), addFile("stray.txt", "stray")];
      yield* run(`${cli} task report a --status done`);
      yield (yield* run(`${cli} next`)).say;
    });

    const codex = await installed(repo.root, { main }, ["--allow-steps"]);
    expect((await codex.say("$wavegate:session")).text).toContain(
      "outside every task's paths: stray.txt",
    );
  },
);

longTest(
  "in the sandbox a step says what to allow, and uninstalling leaves Codex as it was",
  async () => {
    const repo = project();
    const main = conversation(function* ({ prompt }) {
      yield JSON.stringify(yield* run(`${cliIn(prompt)} session start`));
    });
    const codex = await installed(repo.root, { main }, []);
    expect(codex.next).toContain("--allow-steps");

    const { error } = JSON.parse((await codex.say("$wavegate:session")).text);
    expect(error).toMatchObject({
      code: "sandboxed",
      hint: expect.stringContaining("require_escalated"),
    });
    expect(repo.has(".orchestrator")).toBe(false);

    expect((await codex.cli("uninstall", "codex")).code).toBe(0);
    expect(readFileSync(join(codex.home, "config.toml"), "utf8")).not.toContain("wavegate-local");
    expect(existsSync(join(codex.home, "wavegate"))).toBe(false);
    expect((await codex.cli("uninstall", "codex")).json.files).toEqual([]);
  },
);
