import { quoteForShell } from "../../process/quote-for-shell.ts";
import { usesModernYarn } from "../detect/modern-yarn.ts";
import { packageScripts } from "../detect/node.ts";
import { projectFiles } from "../detect/project-files.ts";
import { type ShellStep, type StepWord, toolName } from "./steps.ts";

/**
 * Arguments that send a package manager to another package, whose scripts and folder we do not
 * know: `pnpm -r`, `pnpm --filter=web`, `npm -w web`, `yarn workspace web`.
 */
export const OTHER_PACKAGE =
  /^(-[rCwF]|-ws|--(filter|recursive|dir|cwd|prefix|workspaces?)(=.*)?|workspaces?)$/;

export interface ScriptCall {
  name: string;
  /** The script's text in package.json. */
  body: string;
  /** What the package manager appends to the body. */
  args: StepWord[];
  /** The commands for the pre and post scripts that run with it. */
  before: string[];
  after: string[];
}

/** The package.json script that a step such as `npm test` runs. */
export function scriptCalledBy({ program, args, cwd }: ShellStep): ScriptCall | undefined {
  const manager = toolName(program);
  if (!/^(npm|pnpm|yarn|bun)$/.test(manager)) return undefined;
  if (args.some(({ value }) => OTHER_PACKAGE.test(value))) return undefined;

  const isScriptName = ({ value }: StepWord): boolean => !/^(-|run(-script)?$)/.test(value);
  const at = args.findIndex(isScriptName);
  const name = args[at]?.value.replace(/^t$/, "test");
  if (name === undefined) return undefined;
  // `bun test` is Bun's own runner, not the script.
  if (manager === "bun" && name === "test" && at === 0) return undefined;

  const files = projectFiles(cwd);
  const scripts = packageScripts(files);
  const body = scripts[name];
  if (typeof body !== "string") return undefined;

  const rest = args.slice(at + 1);
  const dashes = rest.findIndex(({ value }) => value === "--");
  // npm forwards only what follows `--`.
  const forwarded = manager === "npm" && dashes < 0 ? [] : rest.slice(dashes + 1);

  // From version 2 on, Yarn does not run pre and post scripts.
  const runsHooks = (): boolean => manager !== "yarn" || !usesModernYarn(files);
  const hook = (script: string): string[] =>
    script in scripts && runsHooks() ? [`${manager} run ${quoteForShell(script)}`] : [];
  return { name, body, args: forwarded, before: hook(`pre${name}`), after: hook(`post${name}`) };
}
