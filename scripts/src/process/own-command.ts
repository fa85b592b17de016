import { toPosixPath } from "../text/slashes.ts";
import { launcherPath } from "./plugin.ts";
import { quotePosix } from "./quote.ts";

/** A `wavegate` command spelt out in full, since the CLI is not on the host's PATH. */
export function ownCommand(...args: string[]): string {
  return ["node", toPosixPath(launcherPath()), ...args].map(quotePosix).join(" ");
}
