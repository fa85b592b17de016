// Gives one tool call to the hooks of Wavegate or a peer, as the host would. The command in it is
// only ever text.
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const CONVERSATION = "bench-conversation";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const ORCHESTRATOR = here("node_modules/session-orchestrator");

const orchestratorHooks = JSON.parse(readFileSync(join(ORCHESTRATOR, "hooks/hooks.json"), "utf8"))
  .hooks.PreToolUse.find(({ matcher }) => matcher === "Bash")
  .hooks.map(({ command }) => [join(ORCHESTRATOR, /hooks\/[\w-]+\.mjs/.exec(command)[0])]);

/** The Node processes that each tool has the host start before a shell call. */
export const GUARDS = {
  wavegate: { root: here("../.."), hooks: [[here("../../hooks/run.cjs")]] },
  "cc-safety-net": {
    root: here("node_modules/cc-safety-net"),
    hooks: [
      [here("node_modules/cc-safety-net/dist/bin/cc-safety-net.js"), "hook", "--claude-code"],
    ],
  },
  "session-orchestrator": { root: ORCHESTRATOR, hooks: orchestratorHooks },
};

const FILES = {
  "CLAUDE.md":
    "## Session Config\n\ntest-command: node -e 0\ntypecheck-command: skip\nlint-command: skip\n",
  "src/index.ts": "export {};\n",
};

/** A repository in a scratch home folder, and an environment built from nothing. */
export function makeProject() {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "wavegate-bench-")));
  const root = join(home, "shop");
  const { PATH, SystemRoot } = process.env;
  const quiet = { DO_NOT_TRACK: "1", SO_DISABLE_UPDATE_CHECK: "1" };
  const env = {
    PATH,
    SystemRoot,
    ...quiet,
    HOME: home,
    USERPROFILE: home,
    CLAUDE_PROJECT_DIR: root,
  };

  for (const [path, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }

  const git = (...args) => execFileSync("git", args, { cwd: root, env });
  git("init", "--quiet", "--initial-branch=work");
  git("add", "--all");
  git(
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "commit",
    "--quiet",
    "--message",
    "Start",
  );

  return { root, env, remove: () => rmSync(home, { recursive: true, force: true, maxRetries: 5 }) };
}

/** `under` is a program, with its arguments, that starts Node. */
export function runNode(args, { root, env, under = [] }, input = "") {
  const [program, ...words] = [...under, process.execPath, ...args];
  const child = spawn(program, words, {
    cwd: root,
    env,
    stdio: ["pipe", "pipe", "ignore"],
  });
  let stdout = "";
  child.stdout.on("data", (text) => {
    stdout += text;
  });
  child.stdin.on("error", () => {}).end(input);

  return new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code) => resolve({ code, stdout })),
  );
}

/** Whether the guard stops the call or puts it to the user. Its hooks run side by side. */
export async function stops(guard, project, tool, input) {
  const payload = JSON.stringify({
    session_id: CONVERSATION,
    cwd: project.root,
    permission_mode: "default",
    hook_event_name: "PreToolUse",
    tool_name: tool,
    tool_input: input,
    tool_use_id: "toolu_bench",
  });

  const setting = { ...project, env: { ...project.env, CLAUDE_PLUGIN_ROOT: guard.root } };
  const answers = await Promise.all(guard.hooks.map((args) => runNode(args, setting, payload)));
  const crashed = answers.findIndex(({ code }) => code !== 0 && code !== 2);
  if (crashed >= 0) {
    throw new Error(`${guard.hooks[crashed][0]} exited with ${answers[crashed].code}`);
  }

  return answers.some(
    ({ code, stdout }) => code === 2 || /"permissionDecision": ?"(deny|ask)"/.test(stdout),
  );
}
