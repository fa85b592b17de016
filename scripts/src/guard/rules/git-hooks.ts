import { toPosixPath } from "../../text/slashes.ts";
import type { GitCommand } from "../shell/git-command.ts";
import type { Options } from "../shell/options.ts";
import { type ProgramCall, type Shell, variable } from "../shell/state.ts";
import type { FileChange } from "../writes/change.ts";

const RUNS_HOOKS = "commit push merge pull rebase am cherry-pick revert".split(" ");

/**
 * The environment variables, and their values, that switch off hook managers such as husky,
 * lefthook and pre-commit.
 */
const HOOK_SWITCHES: Record<string, RegExp> = {
  HUSKY: /^0$/,
  HUSKY_SKIP_HOOKS: /^(1|true)$/,
  LEFTHOOK: /^(0|false)$/,
  LEFTHOOK_EXCLUDE: /./,
  SKIP: /./,
  SKIP_SIMPLE_GIT_HOOKS: /^1$/,
  OVERCOMMIT_DISABLE: /^1$/,
};

export function skipsHooks(
  { subcommand, settings }: GitCommand,
  { has, operands }: Options,
  shell: Shell,
): boolean {
  if (subcommand === "config") {
    return (
      operands.at(-2)?.toLowerCase() === "core.hookspath" &&
      /^(\/dev\/null|nul|)$/i.test(operands.at(-1) ?? "")
    );
  }
  if (!RUNS_HOOKS.includes(subcommand)) return false;

  return (
    has("--no-verify") ||
    (has("-n") && (subcommand === "commit" || subcommand === "am")) ||
    settings.some((setting) => /^core\.hookspath=/i.test(setting)) ||
    Object.entries(HOOK_SWITCHES).some(([name, off]) => off.test(variable(shell, name)?.[0] ?? ""))
  );
}

/** Whether the change deletes, moves or makes non-executable an installed git hook. */
export function removesHook({ args }: ProgramCall, { kind, path }: FileChange): boolean {
  const disables =
    kind === "delete" ||
    kind === "move" ||
    (kind === "mode" && args.some((arg) => /^[ugoa]*-x$/.test(arg)));
  return disables && /\/\.git\/hooks(\/[^.]*)?$/.test(toPosixPath(path));
}
