import { toPosixPath } from "../text/slashes.ts";
import { launcherPath } from "./plugin.ts";
import { quotePosix } from "./quote.ts";

/**
 * A `wavegate` command with the launcher's full path, since the CLI is not on the PATH of the
 * editor or agent that will run it.
 */
export function wavegateCommand(...args: string[]): string {
  return ["node", toPosixPath(launcherPath()), ...args].map(quotePosix).join(" ");
}
