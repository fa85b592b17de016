import { realpathSync, statSync } from "node:fs";
import { stringify } from "yaml";
import { UP_TO_DATE } from "../../bootstrap/changes.ts";
import { spellCommands } from "../../engine/host.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { cursorHooks, editHooks } from "./cursor-hooks.ts";
import { type Installation, type InstallTarget, syncFiles } from "./owned-files.ts";
import { readSources } from "./sources.ts";

const commandFile = (name: string): string => `.cursor/commands/${name}.md`;
const ruleFile = (skill: string): string => `.cursor/rules/wavegate-${skill}.mdc`;

function targetIn(dir: string | undefined): InstallTarget {
  if (dir !== undefined && !statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new WavegateError("no-folder", `${dir} is not a folder.`, {
      hint: "Name the folder that you open in Cursor.",
    });
  }
  return {
    root: dir === undefined ? findProjectRoot(process.cwd()) : realpathSync.native(dir),
    lock: ".cursor/wavegate.lock",
    prefixes: [".cursor/commands/", ".cursor/rules/wavegate-"],
  };
}

/** Commands stay commands. Each skill becomes a rule that is read only when it is needed. */
function cursorFiles(): Record<string, string> {
  const { commands, skills } = readSources("cursor");
  const names = commands.map(({ name }) => name);

  const adapt = (text: string): string =>
    spellCommands(text, "cursor", names).replace(
      /`wavegate:([\w-]+)`/g,
      (_, skill) => `\`${ruleFile(skill)}\``,
    );

  return Object.fromEntries([
    ...commands.map(({ name, description, body }) => [
      commandFile(name),
      `# /${name} - ${adapt(description)}\n\n${adapt(body)}\n`,
    ]),
    ...skills.map(({ name, description, body }) => {
      const head = stringify(
        { description: adapt(description), alwaysApply: false },
        { lineWidth: 0 },
      );
      return [ruleFile(name), `---\n${head}---\n\n${adapt(body)}\n`];
    }),
  ]);
}

async function sync(
  dir: string | undefined,
  dryRun: boolean,
  install: boolean,
): Promise<Installation> {
  const target = targetIn(dir);
  const hooks = editHooks(target.root, install ? cursorHooks() : {});
  const files = await syncFiles(target, install ? cursorFiles() : {}, dryRun);
  if (!dryRun) hooks.save();
  return { root: target.root, dry_run: dryRun, files: [...files, ...hooks.results], next: [] };
}

export async function installCursor(
  dir: string | undefined,
  dryRun: boolean,
): Promise<Installation> {
  const installed = await sync(dir, dryRun, true);
  const kept = installed.files.filter(
    ({ action, reason }) => action === "keep" && reason !== UP_TO_DATE,
  );
  const next = [
    ...kept.map(
      ({ path }) => `${path} was left as it is. To get Wavegate's, move it away and install again.`,
    ),
    "Open the folder in Cursor and trust it: hooks run only in a trusted workspace. Then type /session.",
    "The files name where Wavegate is on this machine. Install again after an update, and on each machine.",
  ];

  return { ...installed, next };
}

export function uninstallCursor(dir: string | undefined, dryRun: boolean): Promise<Installation> {
  return sync(dir, dryRun, false);
}
