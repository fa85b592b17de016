import { mkdirSync, mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { parse } from "yaml";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { git } from "../../git/git.ts";
import { capture } from "../../process/capture.ts";
import { writeAtomic } from "../../store/files.ts";
import { launcherPath, pluginPath } from "../../store/plugin.ts";

export const CONVERSATION = "wavegate-demo";
/** Settings that would point git, Wavegate or Node's test runner at something of the caller's. */
const FOREIGN = /^(GIT_|GITHUB_|SO_|WAVEGATE_|CODEX_SESSION_ID$|NODE_TEST_CONTEXT$|VAULT_DIR$)/i;

/** Where the demo plays. */
export interface Stage {
  root: string;
  /** Stands in for the editor's folder of transcripts. */
  transcripts: string;
  env: NodeJS.ProcessEnv;
}

export const demoFile = (name: string): string => pluginPath("templates", "demo", name);
export const readDemoFile = <T>(name: string): T => parse(readFileSync(demoFile(name), "utf8")) as T;

export function demoFailure({ root }: Stage, cause: string): WavegateError {
  return new WavegateError("demo-failed", `The demo did not go as scripted: ${cause}`, {
    hint: `Its repository is in ${root}. Check that git and node run there, then run: wavegate demo`,
    exitCode: 2,
  });
}

function makeFolder(): string {
  try {
    return realpathSync.native(mkdtempSync(join(tmpdir(), "wavegate-demo-")));
  } catch (cause) {
    throw new WavegateError("no-temp-folder", `The demo could not make its folder: ${messageOf(cause)}`, {
      hint: "Set TMPDIR (TEMP on Windows) to a folder that you may write.",
    });
  }
}

/** Makes the sample repository in a temp folder. It has an identity of its own, and none of the user's git settings. */
export async function setStage(): Promise<Stage> {
  const folder = makeFolder();
  const root = join(folder, "pocket-ledger");
  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const env = {
    ...Object.fromEntries(Object.keys(process.env).flatMap((name) => (FOREIGN.test(name) ? [[name, undefined]] : []))),
    [pathName]: `${dirname(process.execPath)}${delimiter}${process.env.PATH ?? ""}`,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: join(folder, "gitconfig"),
    CLAUDE_CODE_SESSION_ID: CONVERSATION,
    CLAUDE_PROJECT_DIR: root,
  };
  mkdirSync(root);
  writeAtomic(env.GIT_CONFIG_GLOBAL, "[core]\nexcludesFile =\nattributesFile =\n");
  for (const [path, content] of Object.entries(readDemoFile<Record<string, string>>("project.yaml"))) {
    writeAtomic(join(root, path), content);
  }
  for (const args of [
    ["init", "--quiet", "--initial-branch=main"],
    ["config", "user.name", "Wavegate demo"],
    ["config", "user.email", "demo@wavegate.invalid"],
    ["add", "--all"],
    ["commit", "--quiet", "--message", "Keep a list of expenses"],
  ]) {
    await git(root, args, { env });
  }
  return { root, transcripts: join(folder, "transcripts"), env };
}

/** Runs the real CLI, as the coordinator or an agent would. */
export async function wavegate<T>(stage: Stage, ...args: string[]): Promise<T> {
  const ended = await capture(process.execPath, [launcherPath(), ...args], { cwd: stage.root, env: stage.env });
  if (ended.exitCode === 0) return JSON.parse(ended.stdout.toString()) as T;
  throw demoFailure(stage, `wavegate ${args[0]} said: ${ended.stderr.trim() || ended.stdout}`);
}
