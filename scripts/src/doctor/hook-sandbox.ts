import { copyFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { git } from "../git/git.ts";
import { capture } from "../process/capture.ts";
import { pluginPath } from "../process/plugin.ts";
import { openSession } from "../session/actions/open-session.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject, parseObject } from "../store/json-values.ts";
import { POLICY_DIR } from "../store/layout.ts";

const HOOK_TIMEOUT_MS = 30_000;
/** The host's ids for a conversation that runs the session, and for one that does not. */
const IN_SESSION = "audit-session";
const OUTSIDE = "audit-other";
const COMMIT =
  "-c user.name=Audit -c user.email=audit@example.com commit --quiet --allow-empty --no-gpg-sign -m Start";

interface HookReply {
  /** "none" where the hook leaves the call to the host. */
  decision: string;
  /** Everything that the hook said, to the user or to the model. */
  message: string;
}

/**
 * A temporary repository with the project's settings and an open session. Hooks can fire there
 * without touching the project's own state.
 */
export interface HookSandbox {
  /** The open session's id. */
  session: string;
  /** Throws where the hook crashes, hangs or prints what is not JSON. */
  fire(
    caller: "user" | "coordinator" | "agent",
    event: string,
    fields?: JsonObject,
  ): Promise<HookReply>;
}

function copyIfFile(from: string | null, to: string): void {
  if (from === null || !statSync(from, { throwIfNoEntry: false })?.isFile()) return;
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
}

async function runHook(
  payload: JsonObject,
  cwd: string,
  env: NodeJS.ProcessEnv,
): Promise<HookReply> {
  const options = { cwd, env, input: JSON.stringify(payload), timeoutMs: HOOK_TIMEOUT_MS };
  const { exitCode, stdout, stderr } = await capture(
    process.execPath,
    [pluginPath("hooks", "run.cjs")],
    options,
  );

  const printed = stdout.toString().trim();
  const output = printed ? parseObject(printed) : {};
  // The launcher exits 0 whatever happens, to keep the editor usable, so stderr is checked too.
  if (exitCode !== 0 || !output || stderr.includes("a hook could not do its work")) {
    const ending = exitCode === null ? "did not end" : `exited ${exitCode}`;
    throw new Error(
      `The ${payload.hook_event_name} hook ${ending} and said: ${stderr.trim() || printed}`,
    );
  }

  const specific = isObject(output.hookSpecificOutput) ? output.hookSpecificOutput : {};
  const messages = [
    specific.permissionDecisionReason,
    output.systemMessage,
    specific.additionalContext,
  ];

  return {
    decision: String(specific.permissionDecision ?? "none"),
    message: messages.filter(Boolean).join(" "),
  };
}

/** Sets the sandbox up in an empty folder. */
export async function createHookSandbox(
  root: string,
  config: LoadedConfig,
  folder: string,
): Promise<HookSandbox> {
  const guardPolicy = `${POLICY_DIR}/blocked-commands.json`;
  copyIfFile(join(root, guardPolicy), join(folder, guardPolicy));
  copyIfFile(config.file, join(folder, "CLAUDE.md"));
  await git(folder, ["init", "--quiet"]);
  await git(folder, ["-c", `core.hooksPath=${join(folder, "no-hooks")}`, ...COMMIT.split(" ")]);
  // The guard lets a reset through where nothing is at stake, so something has to be.
  writeFileSync(join(folder, "work.txt"), "Not committed.\n");
  await git(folder, ["add", "--force", "work.txt"]);

  const { id } = await openSession(folder, config, "feature", IN_SESSION);
  return {
    session: id,
    fire(caller, event, fields) {
      const session_id = caller === "user" ? OUTSIDE : IN_SESSION;
      return runHook({ hook_event_name: event, session_id, cwd: folder, ...fields }, folder, {
        CLAUDE_PROJECT_DIR: folder,
        // Made-up events must not reach the team's webhook.
        WAVEGATE_WEBHOOK_URL: "",
        CLANK_EVENT_URL: "",
        SO_CONFIG_FILE: "",
        WAVEGATE_ROOT: "",
        WAVEGATE_TASK: caller === "agent" ? "audit" : "",
      });
    },
  };
}
