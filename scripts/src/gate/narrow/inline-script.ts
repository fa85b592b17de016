import { existsSync } from "node:fs";
import { join } from "node:path";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import type { ScriptCall } from "../command/package-script.ts";
import { usesPlugAndPlay } from "../command/plug-and-play.ts";
import { endOf, type ShellStep } from "../command/steps.ts";

/**
 * A command with `body` in place of its call of a package script. Where the script has hooks or other steps stand
 * around the call, that is done only if it is `needed`.
 */
export function inlineScript(
  command: string,
  step: ShellStep,
  { before, after }: ScriptCall,
  { body, needed }: { body: string; needed: boolean },
): string | undefined {
  if (/\bnpm_\w/.test(body)) return undefined;

  const replaceCall = (text: string): string =>
    command.slice(0, step.program.pos) + text + command.slice(endOf(step));
  if (usesPlugAndPlay(step.cwd)) return replaceCall(`yarn exec ${quoteForShell(body)}`);

  // A comment would swallow the bracket.
  const grouped = body.includes("#") ? `(${body}\n)` : `(${body})`;
  const text =
    before.length + after.length === 0 ? body : [...before, grouped, ...after].join(" && ");
  const isWholeCommand = step.program.pos === 0 && endOf(step) === command.trimEnd().length;
  if (isWholeCommand) return needed || text === body ? text : undefined;
  if (!needed || process.platform === "win32") return undefined;

  // A `cd` may have led to another package, whose tools are not on the check's PATH.
  const tools = existsSync(join(step.cwd, "node_modules", ".bin"))
    ? 'PATH="$PWD/node_modules/.bin:$PATH"; '
    : "";
  return replaceCall(`sh -c ${quoteForShell(tools + text)}`);
}
