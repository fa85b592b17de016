import { statOf } from "./files.ts";
import { childOf, elementsOf, type Located } from "./located.ts";
import { error, type PluginProblem, type PluginRule, problemPlace, warning } from "./problem.ts";
import type { Plugin } from "./read-plugin.ts";
import { splitWords, unquote } from "./words.ts";

/** A relative path to a script. */
const SCRIPT = /^[\w.][\w./-]*\.(sh|[cm]?[jt]s|py|rb|ps1)$/;

/** Checks the files that a hook's or a server's `command` and `args` name. */
export function checkTargets(
  { root, layout }: Plugin,
  definition: Located,
  rule: PluginRule,
): PluginProblem[] {
  const command = childOf(definition, "command");
  if (typeof command.data !== "string") return [];

  const args = childOf(definition, "args");
  const usesShell = rule === "hook" && args.data === undefined;
  const words = usesShell
    ? splitWords(command.data)
    : [command.data, ...elementsOf(args).map(({ data }) => String(data))];
  const variable = `\${${layout.rootVariable}}`;
  const underRoot = new RegExp(`\\$\\{?${layout.rootVariable}(?::-[^}]*)?\\}?/([^;|&)]+)`);
  const place = problemPlace(command);

  return words.flatMap((word, at) => {
    const isRedirectTarget = /^\d?>/.test(word) || />$/.test(words[at - 1] ?? "");
    const unquoted = usesShell ? unquote(word) : word;
    const path = underRoot.exec(unquoted)?.[1];
    if (path === undefined) {
      const isOwnScript =
        layout.kind === "plugin" &&
        SCRIPT.test(unquoted) &&
        statOf(root, unquoted) &&
        !words.includes("cd");
      const advice = `"${unquoted}" would be looked for in the user's project. Start it with ${variable}/.`;
      return isOwnScript && !childOf(definition, "cwd").data ? [error(rule, place, advice)] : [];
    }
    if (isRedirectTarget || /[$*]/.test(path)) return [];

    // In `sh -c "…/run.sh --fast"` the path ends at the space.
    const stat = statOf(root, path) ?? statOf(root, path.split(" ")[0] ?? path);
    if (!stat) return [error("missing-file", place, `"${path}" does not exist.`)];

    const isExecutable = process.platform === "win32" || (stat.mode & 0o111) !== 0;
    if (at === 0 && !isExecutable) {
      const message = `"${path}" is run as a program but is not executable. Run: chmod +x ${path}`;
      return [error(rule, place, message)];
    }

    const lacksQuotes = usesShell && word.replace(/"[^"]*"/g, "").includes(layout.rootVariable);
    const message = `Put ${variable} in double quotes, or a space in its path breaks this.`;
    return lacksQuotes ? [warning(rule, place, message)] : [];
  });
}
