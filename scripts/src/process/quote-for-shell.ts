import { quotePosix } from "./quote.ts";

/**
 * cmd.exe expands %NAME% even inside quotes, so each percent sign is moved outside the quotes and
 * escaped there.
 */
function quoteWindows(word: string): string {
  return /^[\w@+:./-]+$/.test(word)
    ? word
    : `"${word.replaceAll('"', '""').replaceAll("%", '"^%"')}"`;
}

/** Quotes text as one argument for the shell that `runShell` starts. */
export function quoteForShell(word: string): string {
  return process.platform === "win32" ? quoteWindows(word) : quotePosix(word);
}
