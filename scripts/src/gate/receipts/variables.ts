import { gitIfAny } from "../../git/git.ts";
import { digest } from "./stamps.ts";

/** These differ from one shell or editor to the next, and decide no check. */
const VOLATILE =
  /^(_|PWD|OLDPWD|SHLVL|INIT_CWD|TERM\w*|COLORTERM|COLUMNS|LINES|SSH_\w+|TMUX\w*|(WAVEGATE|CLAUDE|CODEX|CURSOR|VSCODE|npm)_\w+|CLAUDECODE)$/;
/** `$NAME`, `${NAME}`, `$(NAME)`, `%NAME%`, `env.NAME`, `environ["NAME"]` and `getenv("NAME")`. */
const READ = /(?:\$[{(]?|%|env\w*(?:\.|::)?(?:get|var|var_os|fetch)?!?[[(]?["'`]?)(\w+)/gi;
const CAPITALS = /\b[A-Z][A-Z\d_]+\b/g;

/** The variables that a piece of shell or of code may read. */
export function variablesIn(text: string): string[] {
  const names = [...text.matchAll(READ)].map(([, name = ""]) => name);
  // As in `const { HOST, PORT } = process.env` and `printenv HOST`.
  const nearby = (text.match(/^.*env.*$/gim) ?? []).flatMap((line) => line.match(CAPITALS) ?? []);
  return [...new Set([...names, ...nearby])].filter(
    (name) => /^\D/.test(name) && !VOLATILE.test(name),
  );
}

/** The variables that the project's code and scripts read, tests included. */
export async function variablesOfProject(root: string): Promise<string[]> {
  const search = (pattern: string, ...paths: string[]): Promise<string | undefined> =>
    gitIfAny(root, ["grep", "--untracked", "--no-color", "-hIiF", "-e", pattern, "--", ...paths]);
  const prose = [
    "*.md",
    "*.rst",
    "*.txt",
    "*.lock",
    "*lock.*",
    "*.min.js",
    "*.map",
    "*.svg",
    ".github/*",
  ];

  const found = await Promise.all([
    search("env", ...prose.map((glob) => `:!${glob}`)),
    search("$", "*.sh", "*.bash", "*.bats", "*.mk", "*akefile", "*ustfile", "*package.json"),
  ]);
  return variablesIn(found.join("\n")).sort();
}

/** A hash, since a value may be a secret. */
export const valuesOf = (names: readonly string[]): string =>
  digest(names.map((name) => process.env[name] ?? null));
