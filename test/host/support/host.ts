import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runProgram } from "../../support/cli.ts";
import { scratchDir, writeFiles } from "../../support/scratch.ts";
import { claudeBinary } from "./binary.ts";
import { startModel } from "./model.ts";
import { readRun } from "./read-run.ts";
import type { Scripts } from "./script.ts";
import { machineNpmrc, sourceRepo } from "./source.ts";

export interface HostOptions {
  /** The project that the client works in. */
  cwd: string;
  scripts?: Scripts;
  /** Loads a plugin from its folder, which is cheaper than `installPlugin`. */
  pluginDir?: string;
  /**
   * `acceptEdits` unless given. A call that would need a prompt is denied, and listed in `denials`.
   */
  permissionMode?: string;
  allowedTools?: string[];
  env?: NodeJS.ProcessEnv;
}

/** The real Claude Code client, with a scratch home, a made-up key and a scripted model. */
export async function startHost(options: HostOptions) {
  const { cwd, scripts, pluginDir, permissionMode = "acceptEdits", allowedTools = [] } = options;
  const model = await startModel(scripts);
  const home = scratchDir();
  const env = {
    HOME: home,
    USERPROFILE: home,
    CLAUDE_CONFIG_DIR: join(home, ".claude"),
    CLAUDE_CODE_TMPDIR: scratchDir(),
    ANTHROPIC_API_KEY: "made-up-key",
    ANTHROPIC_BASE_URL: model.url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
    DISABLE_TELEMETRY: "1",
    ...options.env,
  };

  const claude = (args: string[], input?: string) =>
    runProgram(claudeBinary(), [...(pluginDir ? ["--plugin-dir", pluginDir] : []), ...args], {
      cwd,
      env,
      input,
    });

  async function mustRun(...args: string[]) {
    const run = await claude(args);
    if (run.code !== 0) {
      throw new Error(`claude ${args.join(" ")} failed:\n${run.stdout}${run.stderr}`);
    }
    return run;
  }

  /**
   * A new conversation. Each call types one prompt, waits for its agents, and resumes the one
   * before.
   */
  function conversation() {
    let sessionId: string | undefined;
    return async (prompt: string, flags: string[] = []) => {
      const { code, stdout, stderr } = await claude(
        [
          ...["--print", "--output-format", "stream-json", "--verbose", "--include-hook-events"],
          ...["--permission-mode", permissionMode],
          ...allowedTools.flatMap((tool) => ["--allowedTools", tool]),
          ...(sessionId ? ["--resume", sessionId] : []),
          ...flags,
        ],
        prompt,
      );

      model.rethrow();
      const run = readRun(stdout);
      if (!run.sessionId) {
        throw new Error(`The client ended with ${code} and no result:\n${stderr}`);
      }

      sessionId = run.sessionId;
      return { ...run, code, stderr };
    };
  }

  /** Installs the working tree from a git URL, and returns its folder and what the host said. */
  async function installPlugin() {
    writeFiles(home, { ".npmrc": machineNpmrc() });
    const source = sourceRepo();
    // `marketplace add` refuses file://, but an entry of a marketplace may name one.
    const path = ".claude-plugin/marketplace.json";
    const marketplace = JSON.parse(source.read(path));
    marketplace.plugins[0].source = { source: "url", url: pathToFileURL(source.root).href };
    await mustRun(
      "plugin",
      "marketplace",
      "add",
      scratchDir({ [path]: JSON.stringify(marketplace) }),
    );
    const { stdout, stderr } = await mustRun("plugin", "install", "wavegate@wavegate");

    const folder: string = (await mustRun("plugin", "list", "--json")).json[0].installPath;
    return { folder, said: stdout + stderr };
  }

  return { model, home, env, claude, conversation, say: conversation(), installPlugin };
}
