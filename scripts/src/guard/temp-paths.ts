import { isAbsolute } from "node:path";
import { toPosixPath } from "../text/slashes.ts";
import { isWithin, pathBelow } from "./paths.ts";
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

/** Whether the path is a pseudo-device, such as /dev/null or /dev/stdout, that stores nothing. */
export function isPseudoDevice(path: string): boolean {
  return /^(([a-z]:)?\/dev\/(null|zero|full|u?random|std(in|out|err)|tty|(fd|pts)\/\d+|(tcp|udp)\/.*)|\/proc\/self\/fd\/\d+)$/i.test(
    path,
  );
}

/** Whether a path, which may be a pattern, is `folder`, is inside it or contains it. */
function overlaps(path: string, folder: string): boolean {
  if (isWithin(folder, path) || isWithin(path, folder)) return true;

  const pattern = toPosixPath(path).split("/");
  const names = toPosixPath(folder).split("/");
  const shared = Math.min(pattern.length, names.length);
  const anyDepth = pattern.indexOf("**");
  // A `**` search for a certain name, such as `*.log`, does not count as reaching the folder.
  if (anyDepth >= 0 && anyDepth < shared && pattern.at(-1) !== "*") return false;

  return matchesPath(pattern.slice(0, shared).join("/"), names.slice(0, shared).join("/"));
}

/**
 * Whether the path is a pseudo-device or is inside a temp folder. The project and the home folder
 * never count as scratch, even if they are inside a temp folder.
 */
export function isScratchPath(
  absolutePath: string,
  root: string,
  home = process.env.HOME,
): boolean {
  if (isPseudoDevice(toPosixPath(absolutePath))) return true;
  const folders = [...USUAL_FOLDERS, ...MAC_FOLDERS, ...configuredFolders()];
  // Git Bash's /tmp resolves to a drive.
  const spellings = [absolutePath, absolutePath.replace(/^[a-z]:/i, "")];
  const tempFolders = folders.filter((folder) => spellings.some((path) => pathBelow(folder, path)));
  if (tempFolders.length === 0 || overlaps(absolutePath, root)) return false;

  // A temp folder inside the home folder, as on Windows, is still scratch.
  return (
    !home || !overlaps(absolutePath, home) || tempFolders.some((folder) => isWithin(home, folder))
  );
}
