import { existsSync } from "node:fs";
import { join } from "node:path";
import { objectAt } from "../../store/json-values.ts";
import { didYouMean } from "../../text/nearest.ts";
import { type Project, perProject } from "./open-project.ts";
import { nodePackages } from "./packages.ts";
import { endsSomePath } from "./path-endings.ts";

export interface DeadCommand {
  command: string;
  reason: string;
  /** The file that the command would run. It may be missing only because a build makes it. */
  path?: string;
}

/** `npm run x`, `npm test`, and the usual scripts that pnpm and yarn call without `run`. */
const SCRIPT =
  /^(?:(?:npm|pnpm|yarn|bun) +run(?:-script)? +(?:-s +|--silent +)?(\w[\w:.-]*)|(?:npm|pnpm|yarn) +(test)|(?:pnpm|yarn) +(\w+:[\w:-]+|build|lint|dev|typecheck))(?=\s|$)/;
const MAKE = /^make +(\w[\w.-]*)(?=\s|$)/;
/** A script run by its path, such as `node tools/x.js` or `./build.sh`. */
const FILE =
  /^(?:(?:node|tsx|python3?|bash|sh|ruby) +(?:\.\/)?|\.\/)((?:[\w.-]+\/)+[\w.-]+\.\w+|[\w-]+\.sh)(?=\s|$)/;
/** A prompt and variable assignments before a command, and a comment after it. */
const AROUND_COMMAND = /^\s*(?:[$>] +)?(?:\w+=\S* +)*|\s+#.*/g;
/** Matches wherever `SCRIPT`, `MAKE` or `FILE` could, as a quick first test. */
export const RUNNER = /\b(?:p?npm|yarn|bun|make|node|tsx|python3?|bash|sh|ruby) |\.\//;

// A script of any package and a target of any Makefile counts, since docs and CI have too many ways
// to say which folder a command runs in.
const scripts = perProject((project) =>
  [...nodePackages(project).values()].flatMap(({ manifest }) =>
    Object.keys(objectAt(manifest, "scripts")),
  ),
);
const makefiles = perProject(({ files }) =>
  files.filter(({ name }) => /^(?:GNU)?makefile$|\.mk$/i.test(name)),
);

function missingScript(project: Project, command: string, name: string): string | undefined {
  const packages = [...nodePackages(project).values()];
  if (
    packages.length === 0 ||
    packages.some(({ manifest }) => !manifest) ||
    scripts(project).includes(name)
  ) {
    return undefined;
  }

  // Unlike npm, the other package managers also run a dependency's program or a file by name.
  const mayBeProgram =
    !command.startsWith("npm") &&
    (/\.\w+$/.test(name) ||
      packages.some(({ file }) => file.text.includes(`"${name}"`)) ||
      existsSync(join(project.root, "node_modules/.bin", name)));
  if (mayBeProgram || command.includes("--if-present")) return undefined;

  return `No package.json has a script "${name}".${didYouMean(name, scripts(project))}`;
}

function missingTarget(project: Project, name: string): string | undefined {
  const text = makefiles(project)
    .map((file) => file.text)
    .join("\n");
  const computesTargets = /^(?:%:|-?include |\.DEFAULT:)/m.test(text);
  if (!text || computesTargets || name.includes(".") || text.split(/[^\w.-]+/).includes(name)) {
    return undefined;
  }

  return `No Makefile has a target "${name}".`;
}

function whyDead(project: Project, command: string): DeadCommand | undefined {
  const capture = (pattern: RegExp): string | undefined =>
    pattern.exec(command)?.slice(1).find(Boolean);

  const path = capture(FILE);
  if (path) {
    const isThere = existsSync(join(project.root, path)) || endsSomePath(project, path);
    if (isThere || path.startsWith("..")) return undefined;
    return { command, path, reason: `${path} does not exist.` };
  }

  const script = capture(SCRIPT);
  const target = capture(MAKE);
  let reason: string | undefined;
  if (script) reason = missingScript(project, command, script);
  else if (target) reason = missingTarget(project, target);
  return reason ? { command, reason } : undefined;
}

/** The commands in shell text that name a script, make target or file that the project lacks. */
export function deadCommands(project: Project, shell: string): DeadCommand[] {
  return shell
    .split(/&&|\|\||[;\n]/)
    .map((step) => whyDead(project, step.replace(AROUND_COMMAND, "").trim()))
    .filter((dead) => dead !== undefined);
}
