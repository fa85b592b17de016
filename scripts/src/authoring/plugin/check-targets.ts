import { statOf } from "./files.ts";
import {
  childOf,
  elementsOf,
  error,
  type Located,
  type PluginProblem,
  type PluginRule,
  problemPlace,
  warning,
} from "./problem.ts";
import type { Plugin } from "./read-plugin.ts";
import { splitWords, unquote } from "./words.ts";

const SCRIPT = /^[\w.][\w./-]*\.(sh|[cm]?[jt]s|py|rb|ps1)$/;

/** Checks the files that a hook's or a server's `command` and `args` name. */
export function checkTargets(
  { root, layout }: Plugin,
  launch: Located,
  rule: PluginRule,
): PluginProblem[] {
  const command = childOf(launch, "command");
  if (typeof command.data !== "string") return [];

  const args = childOf(launch, "args");
  const usesShell = rule === "hook" && args.data === undefined;
  const words = usesShell
    ? splitWords(command.data)
    : [command.data, ...elementsOf(args).map(({ data }) => String(data))];
  const variable = `\${${layout.rootVariable}}`;
  const underRoot = new RegExp(`\\$\\{?${layout.rootVariable}(?::-[^}]*)?\\}?/([^;|&)]+)`);
  const place = problemPlace(command);

  return words.flatMap((word, at) => {
    const isOutput = /^\d?>/.test(word) || />$/.test(words[at - 1] ?? "");
    const plain = usesShell ? unquote(word) : word;
    const path = underRoot.exec(plain)?.[1];
    if (path === undefined) {
      const isOwnScript =
        layout.kind === "plugin" &&
        SCRIPT.test(plain) &&
        statOf(root, plain) &&
        !words.includes("cd");
      const advice = `"${plain}" would be looked for in the user's project. Start it with ${variable}/.`;
      return isOwnScript && !childOf(launch, "cwd").data ? [error(rule, place, advice)] : [];
    }
    if (isOutput || /[$*]/.test(path)) return [];

    // In `sh -c "…/run.sh --fast"` the path ends at the space.
    const stat = statOf(root, path) ?? statOf(root, path.split(" ")[0] ?? path);
    if (!stat) return [error("missing-file", place, `"${path}" does not exist.`)];
    if (at === 0 && process.platform !== "win32" && !(stat.mode & 0o111)) {
      return [
        error(
          rule,
          place,
          `"${path}" is run as a program but is not executable. Run: chmod +x ${path}`,
        ),
      ];
    }

    const isBare = usesShell && word.replace(/"[^"]*"/g, "").includes(layout.rootVariable);
    return isBare
      ? [
          warning(
            rule,
            place,
            `Put ${variable} in double quotes, or a space in its path breaks this.`,
          ),
        ]
      : [];
  });
}
