import { exec } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { childEnvironment } from "../../process/child-environment.ts";
import { findProgram } from "../../process/find-program.ts";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { readUserFile } from "../../store/files.ts";
import { codexFiles, MARKETPLACE_NAME, PLUGIN_DIR, RULES_FILE } from "./codex-files.ts";
import { type Installation, type InstallTarget, syncFiles } from "./owned-files.ts";

const PLUGIN = `wavegate@${MARKETPLACE_NAME}`;
const CODEX_TIMEOUT_MS = 60_000;

export interface CodexRequest {
  dryRun: boolean;
  /** Undefined keeps what the user chose before. */
  allowSteps?: boolean;
}

function codexHome(): InstallTarget {
  const root = resolve(process.env.CODEX_HOME || join(homedir(), ".codex"));
  if (!existsSync(root)) {
    throw new WavegateError("no-codex", `Codex has no folder at ${root}.`, {
      hint: "Install Codex and start it once, or set CODEX_HOME. Then run the same command again.",
    });
  }
  return { root, lock: `${PLUGIN_DIR}/install.lock`, prefixes: [`${PLUGIN_DIR}/`, RULES_FILE] };
}

function settingsMention(root: string, name: string): boolean {
  return readUserFile(join(root, "config.toml"))?.text.includes(name) ?? false;
}

/**
 * Runs `codex plugin` commands, since only Codex should edit its settings. If they are not run, it
 * returns lines that tell the user so.
 */
async function runCodex(root: string, calls: string[][], dryRun: boolean): Promise<string[]> {
  const lines = calls.map((args) => ["codex", "plugin", ...args].map(quoteForShell).join(" "));
  if (dryRun) return lines.map((line) => `Without --dry-run, this is run: ${line}`);
  if (!findProgram("codex", root)) {
    return lines.map((line) => `\`codex\` is not on PATH, so run this yourself: ${line}`);
  }

  for (const line of lines) {
    // Through a shell, since npm installs Codex as a .cmd file on Windows.
    const options = {
      cwd: root,
      env: childEnvironment({ CODEX_HOME: root }),
      timeout: CODEX_TIMEOUT_MS,
    };
    await promisify(exec)(line, options).catch((cause) => {
      throw new WavegateError("codex-failed", messageOf(cause).trim(), {
        hint: "Fix that, or update Codex if it has no plugins. Then run the same command again.",
      });
    });
  }

  return [];
}

function sandboxAdvice(allowsSteps: boolean): string {
  const toggle = wavegateCommand(
    "install",
    "codex",
    allowsSteps ? "--no-allow-steps" : "--allow-steps",
  );
  return allowsSteps
    ? `Wavegate's steps, and the tests and acceptance commands that they run, leave Codex's sandbox without asking. To undo that: ${toggle}`
    : `Codex's sandbox keeps .git read-only, so Codex will ask you to let each of Wavegate's steps out of it. To allow them for good, with the tests that they run: ${toggle}`;
}

export async function installCodex({ dryRun, allowSteps }: CodexRequest): Promise<Installation> {
  const target = codexHome();
  const { root } = target;
  const allows = allowSteps ?? existsSync(join(root, RULES_FILE));
  const files = await syncFiles(target, codexFiles(allows), dryRun);
  const calls = [
    ["marketplace", "add", join(root, PLUGIN_DIR)],
    ["add", PLUGIN],
  ];
  const next = await runCodex(root, calls, dryRun);
  if (settingsMention(root, '"wavegate@wavegate"')) {
    next.push(
      'Wavegate is in Codex twice now. Set enabled = false under [plugins."wavegate@wavegate"] in config.toml.',
    );
  }
  next.push(
    "Start Codex, type /hooks and trust Wavegate's hooks. Until you do, Codex skips them without a word: no guard, no scope check at the write, no check of your consent.",
    sandboxAdvice(allows),
    "Then type $wavegate:session. Install again after you update or move Wavegate.",
  );

  return { root, dry_run: dryRun, files, next };
}

export async function uninstallCodex(dryRun: boolean): Promise<Installation> {
  const target = codexHome();
  const { root } = target;
  const calls = [
    ["remove", PLUGIN],
    ["marketplace", "remove", MARKETPLACE_NAME],
  ];
  const next = await runCodex(root, settingsMention(root, MARKETPLACE_NAME) ? calls : [], dryRun);

  return { root, dry_run: dryRun, files: await syncFiles(target, {}, dryRun), next };
}
