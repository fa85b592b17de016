import { existsSync } from "node:fs";
import { join } from "node:path";
import { tableAt } from "../../store/json-values.ts";
import { didYouMean } from "../../text/nearest.ts";
import { type Project, shared } from "./open-project.ts";
import { nodePackages } from "./packages.ts";
import { endsSomePath } from "./path-endings.ts";

export interface DeadCommand {
  command: string;
  reason: string;
  /** The file that it would run, which may yet be one that a build makes. */
  path?: string;
}

const SCRIPT =
  /^(?:(?:npm|pnpm|yarn|bun) +run(?:-script)? +(?:-s +|--silent +)?(\w[\w:.-]*)|(?:npm|pnpm|yarn) +(test)|(?:pnpm|yarn) +(\w+:[\w:-]+|build|lint|dev|typecheck))(?=\s|$)/;
const MAKE = /^make +(\w[\w.-]*)(?=\s|$)/;
const FILE =
  /^(?:(?:node|tsx|python3?|bash|sh|ruby) +(?:\.\/)?|\.\/)((?:[\w.-]+\/)+[\w.-]+\.\w+|[\w-]+\.sh)(?=\s|$)/;
/** What each of the three starts with. */
export const RUNNER = /\b(?:p?npm|yarn|bun|make|node|tsx|python3?|bash|sh|ruby) |\.\//;

// Any package's script and any Makefile's target counts, since prose and CI name their folder in too many ways.
const scripts = shared((project) =>
  [...nodePackages(project).values()].flatMap(({ manifest }) =>
    Object.keys(tableAt(manifest, "scripts")),
  ),
);
const makefiles = shared(({ files }) =>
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

  // The others also run a dependency's program, or a file, by that name.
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

/** The commands in some shell text that name a script, make target or file that the project does not have. */
export function deadCommands(project: Project, shell: string): DeadCommand[] {
  return shell.split(/&&|\|\||[;\n]/).flatMap((part): DeadCommand[] => {
    const command = part.replace(/^\s*(?:[$>] +)?(?:\w+=\S* +)*|\s+#.*/g, "").trim();
    const [script, target, path] = [SCRIPT, MAKE, FILE].map((pattern) =>
      pattern.exec(command)?.slice(1).find(Boolean),
    );
    if (path) {
      const isThere = existsSync(join(project.root, path)) || endsSomePath(project, path);
      return isThere || path.startsWith("..")
        ? []
        : [{ command, path, reason: `${path} does not exist.` }];
    }

    const reason = script
      ? missingScript(project, command, script)
      : target && missingTarget(project, target);
    return reason ? [{ command, reason }] : [];
  });
}
