import { homedir } from "node:os";
import { join } from "node:path";
import { parseJson } from "../../gate/policy/parse-json.ts";
import { pluginPath } from "../../process/plugin.ts";
import { readUserFile } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject } from "../../store/json-values.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  fail,
  pass,
  passUnless,
} from "../check.ts";

/** Their hooks need only end cleanly: no particular reply is expected. */
const QUIET_EVENTS = [
  "UserPromptSubmit",
  "PostToolUse",
  "PostToolUseFailure",
  "PostToolBatch",
  "Stop",
  "SubagentStop",
];
const WORKTREE_EVENTS = ["SubagentStart", "CwdChanged", "WorktreeCreate", "WorktreeRemove"];
const EVENTS = ["SessionStart", "PreToolUse", ...QUIET_EVENTS, ...WORKTREE_EVENTS];
/** These are only sent as text in a payload. The hook judges a command and never runs it. */
const DESTRUCTIVE = ["git reset --hard", "git push --force origin main"];
const HARMLESS = "git status";
const REINSTALL = "Install the plugin again, then restart the editor.";

function readObject(file: string): JsonObject {
  const { data } = parseJson(readUserFile(file)?.text ?? "", file);
  return isObject(data) ? data : {};
}

function registered(): CheckVerdict {
  const { hooks } = readObject(pluginPath("hooks", "hooks.json"));
  const runsOurs = (event: string): boolean =>
    isObject(hooks) && JSON.stringify(hooks[event] ?? []).includes("hooks/run.cjs");
  const problems = EVENTS.filter((event) => !runsOurs(event)).map(
    (event) => `hooks/hooks.json does not run hooks/run.cjs on ${event}.`,
  );
  return passUnless(
    "fail",
    problems,
    `hooks/hooks.json runs hooks/run.cjs on ${EVENTS.join(", ")}.`,
  );
}

function notSwitchedOff({ root }: DoctorContext): CheckVerdict {
  const user = join(process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude"), "settings.json");
  const nearestFirst = [
    join(root, ".claude", "settings.local.json"),
    join(root, ".claude", "settings.json"),
    user,
  ];

  const settings = nearestFirst.map((file) => ({ file, off: readObject(file).disableAllHooks }));
  const deciding = settings.find(({ off }) => off !== undefined);
  return deciding?.off === true
    ? fail(`${deciding.file} sets disableAllHooks.`)
    : pass("Neither the project's settings nor yours switch hooks off.");
}

async function guardAnswers({ sandbox }: DoctorContext): Promise<CheckVerdict> {
  const { fire } = await sandbox();

  const judge = async (command: string): Promise<{ isRight: boolean; line: string }> => {
    const { decision } = await fire("user", "PreToolUse", {
      tool_name: "Bash",
      tool_input: { command },
    });
    const isStopped = decision === "deny" || decision === "ask";
    const outcome = isStopped ? `stopped (${decision})` : "let through";
    const line = `\`${command}\` was ${outcome}.`;
    return { isRight: isStopped === (command !== HARMLESS), line };
  };

  const answers = await Promise.all([...DESTRUCTIVE, HARMLESS].map(judge));
  const wrong = answers.filter(({ isRight }) => !isRight).map(({ line }) => line);
  return passUnless("fail", wrong, ...answers.map(({ line }) => line));
}

async function scopeAnswers({ sandbox }: DoctorContext): Promise<CheckVerdict> {
  const write = { tool_name: "Write", tool_input: { file_path: "src/unplanned.txt", content: "" } };
  const { fire } = await sandbox();
  const { decision } = await fire("agent", "PreToolUse", write);
  const subject = "An agent's write to a path that it was not given";
  return decision === "deny" ? pass(`${subject} was denied.`) : fail(`${subject} was let through.`);
}

async function lifecycleAnswers({ sandbox }: DoctorContext): Promise<CheckVerdict> {
  const { fire, session } = await sandbox();
  const [start] = await Promise.all([
    fire("coordinator", "SessionStart", { source: "compact" }),
    ...QUIET_EVENTS.map((event) => fire("coordinator", event)),
  ]);

  return start.message.includes(session)
    ? pass(
        "SessionStart put an open session back after compaction.",
        `${QUIET_EVENTS.join(", ")} ended cleanly.`,
      )
    : fail(`SessionStart did not name the open session. It said: ${start.message || "nothing"}`);
}

export const hookIntegrity: DoctorCategory = {
  name: "Hook Integrity",
  weight: 20,
  checks: concurrently([
    { id: "hooks-registered", title: "Every hook is registered", fix: REINSTALL, run: registered },
    {
      id: "hooks-enabled",
      title: "The editor runs hooks",
      fix: "Remove disableAllHooks.",
      run: notSwitchedOff,
    },
    {
      id: "guard-fires",
      title: "The guard stops destructive commands, and only those",
      fix: "Look at allow-destructive-ops, enforcement-gates and the rules in blocked-commands.json.",
      run: guardAnswers,
    },
    {
      id: "scope-fires",
      title: "Agents are held to their paths",
      fix: "Look at enforcement and enforcement-gates in Session Config.",
      run: scopeAnswers,
    },
    {
      id: "lifecycle-fires",
      title: "The session's other hooks answer",
      fix: REINSTALL,
      run: lifecycleAnswers,
    },
  ]),
};
