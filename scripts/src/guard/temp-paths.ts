import { isAbsolute } from "node:path";
import { toPosixPath } from "../text/slashes.ts";
import { below, isWithin } from "./paths.ts";
import { matchesPath } from "./wildcard.ts";

const USUAL_FOLDERS = ["/tmp", "/var/tmp", "/private/tmp", "/private/var/tmp", "/dev/shm"];
const MAC_FOLDERS = ["/var/folders", "/private/var/folders"];

function configuredFolders(): string[] {
  const { TMPDIR, TEMP, TMP } = process.env;
  return [TMPDIR, TEMP, TMP].filter(
    (path): path is string => path !== undefined && path.length > 3 && isAbsolute(path),
  );
}

/** Where `mktemp` makes its files. */
export const tempFolder = (): string => configuredFolders()[0] ?? "/tmp";

export function isSink(path: string): boolean {
  return /^(([a-z]:)?\/dev\/(null|zero|full|u?random|std(in|out|err)|tty|(fd|pts)\/\d+|(tcp|udp)\/.*)|\/proc\/self\/fd\/\d+)$/i.test(
    path,
  );
}

/** Whether a path, which may be a pattern, is `folder`, lies in it or holds it. */
function touches(path: string, folder: string): boolean {
  if (isWithin(folder, path) || isWithin(path, folder)) return true;

  const pattern = toPosixPath(path).split("/");
  const names = toPosixPath(folder).split("/");
  const shared = Math.min(pattern.length, names.length);
  const anyDepth = pattern.indexOf("**");
  // A search of every depth is judged by the name that it looks for.
  if (anyDepth >= 0 && anyDepth < shared && pattern.at(-1) !== "*") return false;

  return matchesPath(pattern.slice(0, shared).join("/"), names.slice(0, shared).join("/"));
}

/** /dev/null and its kin, and what lies in a temp folder; never the project or the home folder, wherever they are. */
export function isScratchPath(
  absolutePath: string,
  root: string,
  home = process.env.HOME,
): boolean {
  if (isSink(toPosixPath(absolutePath))) return true;
  const folders = [...USUAL_FOLDERS, ...MAC_FOLDERS, ...configuredFolders()];
  // Git Bash's /tmp resolves to a drive.
  const spellings = [absolutePath, absolutePath.replace(/^[a-z]:/i, "")];
  const holders = folders.filter((folder) => spellings.some((path) => below(folder, path)));
  if (holders.length === 0 || touches(absolutePath, root)) return false;
  return !home || !touches(absolutePath, home) || holders.some((folder) => isWithin(home, folder));
}
