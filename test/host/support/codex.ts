import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { PLUGIN_ROOT, runProgram } from "../../support/cli.ts";
import { scratchDir, writeFiles } from "../../support/scratch.ts";
import { startCodexModel } from "./codex-model.ts";
import type { Scripts } from "./script.ts";

const TOOLS = join(PLUGIN_ROOT, "test", "node_modules");

export interface CodexOptions {
  /** The project that the client works in. */
  cwd: string;
  scripts?: Scripts;
  /**
   * Lines for the `[features]` table of config.toml. Plugins are off unless named, so that none are
   * fetched.
   */
  features?: string[];
  env?: NodeJS.ProcessEnv;
}

/** The pinned client's native program. */
export function codexBinary() {
  const vendor = join(TOOLS, "@openai", `codex-${process.platform}-${process.arch}`, "vendor");
  if (!existsSync(vendor)) throw new Error(`${vendor} is missing. Run "npm ci" in test/.`);

  return join(
    vendor,
    readdirSync(vendor)[0],
    "bin",
    process.platform === "win32" ? "codex.exe" : "codex",
  );
}

/** Codex wants its home outside the system's temp folder. */
function scratchHome() {
  mkdirSync(join(TOOLS, ".cache"), { recursive: true });
  const home = realpathSync(mkdtempSync(join(TOOLS, ".cache", "codex-home-")));
  onTestFinished(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  return home;
}

/** The real Codex client, with a scratch home, a made-up key and a scripted model. */
export async function startCodex({
  cwd,
  scripts,
  features = ["plugins = false"],
  env: extra,
}: CodexOptions) {
  const model = await startCodexModel(scripts);
  const home = scratchHome();
  const config = [
    // A model that the client knows, so that it offers `exec_command` and `apply_patch`.
    'model = "gpt-5.5"',
    'model_provider = "scripted"',
    "check_for_update_on_startup = false",
    "[analytics]",
    "enabled = false",
    "[features]",
    ...features,
    "[model_providers.scripted]",
    'name = "Scripted"',
    `base_url = "${model.url}/v1"`,
    'env_key = "SCRIPTED_API_KEY"',
    'wire_api = "responses"',
  ];

  writeFiles(home, { "config.toml": `${config.join("\n")}\n` });
  const env = {
    HOME: home,
    USERPROFILE: home,
    CODEX_HOME: home,
    TMPDIR: scratchDir(),
    SCRIPTED_API_KEY: "made-up-key",
    ...extra,
  };

  const codex = (args: string[], input?: string) =>
    runProgram(codexBinary(), args, { cwd, env, input });

  /**
   * Types one prompt into `codex exec`. To go on with a thread, end `flags` with `resume` and its
   * id.
   */
  async function say(prompt: string, flags: string[] = []) {
    const { code, stdout, stderr } = await codex(
      ["exec", "--json", "-s", "workspace-write", ...flags, "-"],
      prompt,
    );
    model.rethrow();

    const events = stdout
      .split("\n")
      .flatMap((line) => (line.startsWith("{") ? JSON.parse(line) : []));
    const threadId: string | undefined = events.find(
      ({ type }) => type === "thread.started",
    )?.thread_id;
    const text: string =
      events.findLast(({ item }) => item?.type === "agent_message")?.item.text ?? "";

    return { code, stderr, events, threadId, text };
  }

  return { model, home, env, codex, say };
}
