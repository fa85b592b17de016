// Follows a command through package scripts, workspaces and Makefiles to the tools that it runs.
import { resolve } from "node:path";
import picomatch from "picomatch";
import { makeRules } from "../detect/makefile.ts";
import { packageScripts } from "../detect/node.ts";
import { projectFiles } from "../detect/project-files.ts";
import type { WorkspaceMember } from "../detect/workspace.ts";
import { fanOutOf } from "./fan-out.ts";
import { scriptCalledBy } from "./package-script.ts";
import { type ShellStep, stepsOf, toolName } from "./steps.ts";
import { unwrapped } from "./unwrap.ts";

const DEEPEST_SCRIPT = 8;
/** What pnpm, Yarn and Bun do themselves. Any other word that is no script is an installed tool. */
const MANAGER_COMMAND =
  /^(-.*|i|ci|install|add|remove|test|run|dlx|audit|publish|pack|link|config|dedupe|version|build|workspaces?)$/;

export interface ToolRun {
  tool: string;
  args: string[];
  /** The program as it is written, which may be a path. */
  program: string;
  cwd: string;
}

export interface Reach {
  calls: ToolRun[];
  /** The package scripts and Make targets on the way. */
  scripts: { folder: string; name: string }[];
  /** The packages that a workspace tool is sent to. */
  members: WorkspaceMember[];
  /** The command, and the text of each script on the way. */
  texts: string[];
  /** Each step must pass for the command to pass: there is no `;`, `||`, pipe or condition. */
  isStrict: boolean;
}

/** A member's script may call the workspace's tool again, which would never end. */
const hasReached = ({ scripts }: Reach, folder: string, name: string): boolean =>
  scripts.some((script) => script.folder === folder && script.name === name);

function followScript(reach: Reach, folder: string, name: string, depth: number): void {
  const scripts = packageScripts(projectFiles(folder));
  if (scripts[name] === undefined || hasReached(reach, folder, name)) return;

  reach.scripts.push({ folder, name });
  for (const script of [`pre${name}`, name, `post${name}`]) {
    const body = scripts[script];
    if (body) follow(reach, body, folder, depth + 1);
  }
}

function followMake(reach: Reach, { args, cwd }: ShellStep, depth: number): void {
  const values = args.map(({ value }) => value);
  const at = values.indexOf("-C");
  const folder = resolve(cwd, (at >= 0 && values[at + 1]) || ".");
  const rules = makeRules(projectFiles(folder));
  const first = [...rules.keys()].filter((name) => /^\w/.test(name)).slice(0, 1);
  const isBare = values.every(
    (value, index) => /^-|=|^\d+$/.test(value) || (index === at + 1 && at >= 0),
  );
  const targets = new Set(isBare ? first : values.filter((value) => rules.has(value)));

  for (const name of targets) {
    const rule = rules.get(name);
    if (!rule || hasReached(reach, folder, name)) continue;
    reach.scripts.push({ folder, name });
    for (const needed of rule.prerequisites) targets.add(needed);
    for (const line of rule.recipe) follow(reach, line, folder, depth + 1);
  }
}

/** The scripts that `run-s lint test:*` or `concurrently npm:lint` names. */
function scriptsInList({ program, args, cwd }: ShellStep): string[] {
  if (!/^(run-[sp]|npm-run-all2?|concurrently)$/.test(toolName(program))) return [];
  const names = Object.keys(packageScripts(projectFiles(cwd)));
  return args
    .map(({ value }) => value.replace(/^(npm|pnpm|yarn|bun)(:| run | )/, "").replaceAll(":", "/"))
    .filter((pattern) => /^[^-]/.test(pattern))
    .flatMap((pattern) =>
      names.filter((name) => picomatch.isMatch(name.replaceAll(":", "/"), pattern)),
    );
}

/** `pnpm vitest` and `bun run tsc`, where there is no such script. */
function installedTool(step: ShellStep): ShellStep | undefined {
  if (!/^(pnpm|yarn|bun)$/.test(toolName(step.program))) return undefined;
  const [program, ...args] = step.args.slice(step.args[0]?.value === "run" ? 1 : 0);
  return program && !MANAGER_COMMAND.test(program.value) ? { ...step, program, args } : undefined;
}

function followStep(reach: Reach, written: ShellStep, depth: number): void {
  const step = unwrapped(written);
  const { program, args, cwd } = step;
  const script = scriptCalledBy(step);
  const fanOut = script ? undefined : fanOutOf(step);
  const listed = scriptsInList(step);
  const installed = installedTool(step);

  if (script) {
    reach.scripts.push({ folder: cwd, name: script.name });
    const forwarded = script.args.map(({ value }) => `'${value.replaceAll("'", "")}'`);
    const body = [script.body, ...forwarded].join(" ");
    for (const text of [...script.before, body, ...script.after])
      follow(reach, text, cwd, depth + 1);
  } else if (installed && (!fanOut || /^(turbo|nx|lerna)$/.test(installed.program.value))) {
    followStep(reach, installed, depth);
  } else if (listed.length > 0) {
    for (const name of listed) followScript(reach, cwd, name, depth);
  } else {
    const before = reach.scripts.length;
    reach.members.push(...(fanOut?.members ?? []));
    for (const { folder } of fanOut?.members ?? []) {
      for (const name of fanOut?.scripts ?? []) followScript(reach, folder, name, depth);
    }

    const tool = toolName(program);
    if (tool === "make") followMake(reach, step, depth);
    // A task runner stays in the list, since its own settings may add work.
    if (fanOut && reach.scripts.length > before && !/^(turbo|nx)$/.test(tool)) return;
    // `cargo +stable test` is `cargo test`.
    const own = tool === "cargo" ? args.filter(({ value }) => !value.startsWith("+")) : args;
    reach.calls.push({ tool, program: program.value, args: own.map(({ value }) => value), cwd });
  }
}

function follow(reach: Reach, text: string, cwd: string, depth: number): void {
  if (depth > DEEPEST_SCRIPT) return;

  const steps = stepsOf(text, cwd, { mayRun: true });
  reach.texts.push(text);
  reach.isStrict &&= steps.length > 0 && !/[;|\n]|(?<![&>])&(?!&)|^\s*!/.test(text.trim());
  for (const step of steps) followStep(reach, step, depth);
}

/** What a command runs, as far as the project's files tell without running it. */
export function reachOf(command: string, cwd: string): Reach {
  const reach: Reach = { calls: [], scripts: [], members: [], texts: [], isStrict: true };
  follow(reach, command, cwd, 0);
  return reach;
}
