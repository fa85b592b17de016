import { $, type Shell } from "zx/core";
import { childEnvironment } from "./child-environment.ts";
import { quoteForShell } from "./quote-for-shell.ts";

/**
 * zx's `$` for a scripted sequence of commands in one folder. It runs them in the system's own
 * shell, because zx's default needs bash: Alpine has none, and on Windows it may find WSL's.
 */
export function scriptShell(cwd: string): Shell {
  return $({
    cwd,
    env: childEnvironment(),
    shell: true,
    prefix: "",
    postfix: "",
    quote: quoteForShell,
    quiet: true,
  });
}
