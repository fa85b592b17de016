import { existsSync } from "node:fs";
import { capture } from "../../process/capture.ts";
import { findProgram } from "../../process/find-program.ts";
import { launcherPath, pluginPath, pluginVersion } from "../../process/plugin.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { hasSessionCommand, SESSION_COMMAND_FILE } from "../../session/session-command.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  fail,
  pass,
  passUnless,
  warn,
} from "../check.ts";

const OLDEST_NODE = 20;
const PARTS = [
  ".claude-plugin/plugin.json",
  "commands",
  "skills",
  "agents",
  "templates",
  "hooks/run.cjs",
];

/** Hooks and steps start whichever `node` is on PATH, which need not be the one that runs this. */
async function launcherStarts({ root }: DoctorContext): Promise<CheckVerdict> {
  const node = findProgram("node", root);
  if (!node) return fail("There is no node on PATH, so the editor cannot start a hook.");

  const versionOf = async (...args: string[]): Promise<string> => {
    const { stdout, stderr } = await capture(node, [...args, "--version"], {
      cwd: root,
      timeoutMs: 30_000,
    });
    return stdout.toString().trim() || stderr.trim();
  };

  const [version, answer] = await Promise.all([versionOf(), versionOf(launcherPath())]);
  if (!(Number.parseInt(version.slice(1), 10) >= OLDEST_NODE)) {
    return fail(`${node} is ${version}.`);
  }

  const evidence = `${node} (${version}) ran ${launcherPath()}, which said: ${answer}`;
  return answer.includes(pluginVersion()) ? pass(evidence) : fail(evidence);
}

function isComplete(): CheckVerdict {
  const missing = PARTS.map((part) => pluginPath(part))
    .filter((path) => !existsSync(path))
    .map((path) => `${path} is missing.`);
  return passUnless("fail", missing, `${pluginPath()} holds ${PARTS.join(", ")}.`);
}

function isTheHostsCopy(): CheckVerdict {
  const named = process.env.CLAUDE_PLUGIN_ROOT;
  if (!named) return pass(`The launcher found ${pluginPath()} from its own path.`);
  return resolveTarget(named) === resolveTarget(pluginPath())
    ? pass(`CLAUDE_PLUGIN_ROOT is ${named}.`)
    : warn(`CLAUDE_PLUGIN_ROOT is ${named}, but this is ${pluginPath()}.`);
}

export const pluginRoot: DoctorCategory = {
  name: "Plugin-Root Resolution",
  weight: 10,
  checks: concurrently([
    {
      id: "launcher",
      title: "The node on PATH starts Wavegate",
      fix: `Put Node ${OLDEST_NODE} or later on the PATH that the editor starts with.`,
      run: launcherStarts,
    },
    {
      id: "plugin-files",
      title: "The installation is whole",
      fix: "Install the plugin again.",
      run: isComplete,
    },
    {
      id: "plugin-root",
      title: "One copy of the plugin is in use",
      fix: "Take CLAUDE_PLUGIN_ROOT out of your shell's profile, or remove the other copy.",
      run: isTheHostsCopy,
    },
    {
      id: "session-command",
      title: "The bare /session reaches Wavegate",
      fix: "Run: wavegate bootstrap --session-command",
      run: ({ root }) =>
        hasSessionCommand(root)
          ? pass(`${SESSION_COMMAND_FILE} exists.`)
          : warn(`There is no ${SESSION_COMMAND_FILE}, so only /wavegate:session works.`),
    },
  ]),
};
