import { existsSync } from "node:fs";
import { join } from "node:path";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import type { ScriptCall } from "../command/package-script.ts";
import { usesPlugAndPlay } from "../command/plug-and-play.ts";
import { endOf, type ShellStep } from "../command/steps.ts";

/**
 * Replaces a command's call of a package script with `body`. If the script has pre or post scripts,
 * or the command has other steps, this is done only when `needed`. Undefined if it is not done.
 */
export function inlineScript(
  command: string,
  step: ShellStep,
  { before, after }: ScriptCall,
  { body, needed }: { body: string; needed: boolean },
): string | undefined {
  // Variables such as $npm_package_name are set only by the package manager.
  if (/\bnpm_\w/.test(body)) return undefined;

  const replaceCall = (text: string): string =>
    command.slice(0, step.program.pos) + text + command.slice(endOf(step));
  if (usesPlugAndPlay(step.cwd)) return replaceCall(`yarn exec ${quoteForShell(body)}`);

  // A shell comment at the end would swallow the closing parenthesis.
  const grouped = body.includes("#") ? `(${body}\n)` : `(${body})`;
  const hasHooks = before.length + after.length > 0;
  const text = hasHooks ? [...before, grouped, ...after].join(" && ") : body;

  const isWholeCommand = step.program.pos === 0 && endOf(step) === command.trimEnd().length;
  if (isWholeCommand) return needed || text === body ? text : undefined;
  if (!needed || process.platform === "win32") return undefined;

  // A `cd` may have led to another package, whose tools are not on the check's PATH.
  const tools = existsSync(join(step.cwd, "node_modules", ".bin"))
    ? 'PATH="$PWD/node_modules/.bin:$PATH"; '
    : "";
  return replaceCall(`sh -c ${quoteForShell(tools + text)}`);
}
