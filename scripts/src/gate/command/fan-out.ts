import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import { type WorkspaceMember, workspaceMembers } from "../detect/workspace.ts";
import { type ShellStep, toolName } from "./steps.ts";

/** A call that runs scripts in other packages, such as `pnpm -r test` or `turbo run lint`. */
export interface FanOut {
  tool: string;
  scripts: string[];
  members: WorkspaceMember[];
  /** It runs one script in every member, and has no option that a narrower call would lose. */
  isPlain: boolean;
}

const SELECTS = /^(-[wF]|--(filter|workspace|scope|include|projects?|from))$/;
const MOVES = /^(-C|--(dir|cwd|prefix))$/;
const EVERY_MEMBER = /^(-r|--recursive|-ws|--ws|--workspaces)$/;
const OTHER_VALUE =
  /^(--(concurrency|workspace-concurrency|root-turbo-json|cache-dir|output-logs|reporter|base|head|jobs|log-order|ui)|-j)$/;
const PLAIN_OPTION =
  /^(-[rAs]|-ws|--(ws|recursive|workspaces|all|if-present|stream|no-bail|color|silent))$/;
const VERB = /^(run|run-script|run-many|affected|foreach|workspaces|recursive)$/;

interface Arguments {
  words: string[];
  options: string[];
  selectors: string[];
  excluded: string[];
  targets: string[];
  folder?: string;
}

function readArguments(tool: string, values: readonly string[]): Arguments {
  const read: Arguments = { words: [], options: [], selectors: [], excluded: [], targets: [] };
  const rest = [...values];

  for (let word = rest.shift(); word !== undefined && word !== "--"; word = rest.shift()) {
    const [name = "", inline] = word.startsWith("-") ? word.split(/=(.*)/) : [word];
    const value = (): string => inline ?? rest.shift() ?? "";

    // To pnpm, -w means the workspace's root.
    const selects = SELECTS.test(name) && !(tool === "pnpm" && name === "-w");
    if (selects || (tool === "nx" && name === "-p") || (tool === "yarn" && name === "workspace")) {
      read.selectors.push(...value().split(/,(?![^{]*\})/));
    } else if (/^--(exclude|ignore)$/.test(name)) read.excluded.push(...value().split(","));
    else if (tool === "nx" && /^(-t|--targets?)$/.test(name))
      read.targets.push(...value().split(","));
    else if (MOVES.test(name)) read.folder = value();
    else if (OTHER_VALUE.test(name)) read.options.push(`${name}=${value()}`);
    else (name.startsWith("-") ? read.options : read.words).push(name);
  }
  return read;
}

function membersAround(folder: string): WorkspaceMember[] {
  const members = workspaceMembers(folder);
  const isTop = existsSync(join(folder, ".git")) || dirname(folder) === folder;
  return members.length > 0 || isTop ? members : membersAround(dirname(folder));
}

/** By name or path. What a selector adds through the dependency graph is left out. */
function isSelected({ name, path }: WorkspaceMember, selector: string): boolean {
  const pattern = selector.replace(/^\.{3}\^?|\^?\.{3}$/g, "").replace(/^\{([^,]*)\}$/, "$1");
  if (pattern === "*") return true;
  const glob = pattern.replace(/^\.\/|\/$/g, "");
  if (!glob) return false;
  return (
    path.startsWith(`${glob}/`) ||
    [name, path, name.replace(/^@.*\//, "")].some((text) => picomatch.isMatch(text, glob))
  );
}

export function fanOutOf({ program, args, cwd }: ShellStep): FanOut | undefined {
  const tool = toolName(program);
  if (!/^(npm|pnpm|yarn|bun|turbo|nx|lerna)$/.test(tool)) return undefined;

  const values = args.map(({ value }) => value);
  const { words, options, selectors, excluded, targets, folder } = readArguments(tool, values);
  const isTaskRunner = /^(turbo|nx|lerna)$/.test(tool);
  const isForAll =
    isTaskRunner ||
    options.some((option) => EVERY_MEMBER.test(option)) ||
    /^(workspaces|recursive)$/.test(words[0] ?? "");
  if (!isForAll && selectors.length === 0 && folder === undefined) return undefined;

  const names = [...targets, ...words.filter((word) => !VERB.test(word))];
  // Which packages such a call reaches depends on git's history, so it is sure to reach none.
  const isByHistory = values.some((value) =>
    /^(affected|--affected|--since(=.*)?)$|\[.+\]/.test(value),
  );
  const scripts = (isTaskRunner ? names : names.slice(0, 1)).map((s) => s.replace(/^t$/, "test"));
  const start = resolve(cwd, folder ?? ".");
  if (!isForAll && selectors.length === 0) {
    const path = folder ?? ".";
    return { tool, scripts, members: [{ name: path, path, folder: start }], isPlain: false };
  }

  const wanted = selectors.filter((selector) => !selector.startsWith("!"));
  const unwanted = [
    ...excluded,
    ...selectors.flatMap((s) => (s.startsWith("!") ? s.slice(1) : [])),
  ];
  const members = membersAround(start).filter(
    (member) =>
      (wanted.length === 0 || wanted.some((selector) => isSelected(member, selector))) &&
      !unwanted.some((selector) => isSelected(member, selector)),
  );
  const isPlain =
    !isTaskRunner &&
    folder === undefined &&
    names.length === 1 &&
    !values.includes("--") &&
    !selectors.some((selector) => /\.{3}|\[/.test(selector)) &&
    options.every((option) => PLAIN_OPTION.test(option));

  return { tool, scripts: isByHistory ? [] : scripts, members, isPlain: isPlain && !isByHistory };
}
