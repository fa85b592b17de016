import { mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { parse } from "yaml";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { git } from "../git/git.ts";
import { pluginPath } from "../process/plugin.ts";
import { scriptShell } from "../process/script-shell.ts";
import { writeAtomic } from "../store/files.ts";

export const CONVERSATION = "wavegate-demo";
/** Settings that would point git, Wavegate or Node's test runner at something of the caller's. */
const CALLERS_VARIABLES =
  /^(GIT_|GITHUB_|SO_|WAVEGATE_(?!PLUGIN_ROOT$|DEBUG$)|NODE_TEST_CONTEXT$|VAULT_DIR$)/i;

/** The temp repository that the demo runs in. */
export interface DemoProject {
  root: string;
  /** Stands in for the editor's folder of transcripts. */
  transcripts: string;
}

export const readDemoFile = (name: string): string =>
  readFileSync(pluginPath("templates", "demo", name), "utf8");

export function demoFailure({ root }: DemoProject, cause: string): WavegateError {
  return new WavegateError("demo-failed", `The demo did not go as scripted: ${cause}`, {
    hint: `Its repository is in ${root}. Check that git and node run there, then run: wavegate demo`,
    exitCode: 2,
  });
}

function makeFolder(): string {
  try {
    return realpathSync.native(mkdtempSync(join(tmpdir(), "wavegate-demo-")));
  } catch (cause) {
    throw new WavegateError(
      "no-temp-folder",
      `The demo could not make its folder: ${messageOf(cause)}`,
      { hint: "Set TMPDIR (TEMP on Windows) to a folder that you may write." },
    );
  }
}

/**
 * Gives this process, and so the engine, its worker and the hook, none of the user's git or editor
 * settings.
 */
function isolate(root: string, gitConfig: string): void {
  for (const name of Object.keys(process.env))
    if (CALLERS_VARIABLES.test(name)) delete process.env[name];
  writeAtomic(gitConfig, "[core]\nexcludesFile =\nattributesFile =\n");
  process.env.PATH = `${dirname(process.execPath)}${delimiter}${process.env.PATH ?? ""}`;
  Object.assign(process.env, {
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: gitConfig,
    CLAUDE_CODE_SESSION_ID: CONVERSATION,
    CLAUDE_PROJECT_DIR: root,
  });
}

async function commitSample(root: string): Promise<void> {
  const $ = scriptShell(root);

  try {
    await $`git init --quiet --initial-branch=main`;
    await $`git config user.name "Wavegate demo"`;
    await $`git config user.email demo@wavegate.invalid`;
    await $`git add --all`;
    await $`git commit --quiet --message "Keep a list of expenses"`;
  } catch (cause) {
    // Where git is not installed, this throws the error that says so.
    await git(root, ["--version"]);
    throw new WavegateError("git-failed", `The demo's set-up failed: ${messageOf(cause).trim()}`, {
      hint: "Fix what git reports, then run the same command again.",
    });
  }
}

/** Makes the sample repository, with an identity of its own, in a temp folder. */
export async function createDemoProject(): Promise<DemoProject> {
  const folder = makeFolder();
  const root = join(folder, "pocket-ledger");
  isolate(root, join(folder, "gitconfig"));
  for (const [path, content] of Object.entries<string>(parse(readDemoFile("project.yaml")))) {
    writeAtomic(join(root, path), content);
  }

  await commitSample(root);

  return { root, transcripts: join(folder, "transcripts") };
}
