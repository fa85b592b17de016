// Workspace tools mix the output of their packages. Some put the package before each line, and
// others print a heading when they go on to the next.
import type { WorkspaceMember } from "../detect/workspace.ts";

/**
 * "packages/a test: " from pnpm, "a test: " from Bun, "a:test: " from Turborepo, "a: " from Lerna and
 * Nx, and "[a]: " from Yarn.
 */
const PREFIX = /^(?:\[([^\s\]]+)\]:|([^\s:]+)((?:[ :][\w:.-]+?)?):)(?: |$)/;
/** "> a@1.0.0 test" from npm and pnpm, "> a" from Yarn, "> nx run a:test", and Turborepo's groups. */
const HEADING =
  /^(?:> (@?[^\s@]+)(?:@\S* \S+.*)?|.{0,16}> nx run "?([^\s:"]+).*|(?:::group::)?([^\s:]+):[\w:.-]+)$/;

export interface MemberLine {
  /** Lines of one key come from one script, in order. */
  key: string;
  /** The package's folder; undefined for a line that belongs to none. */
  folder: string | undefined;
  text: string;
}

/** Returns a function that tells each line's package, and takes the prefix off. */
export function memberStreams(members: readonly WorkspaceMember[]): (text: string) => MemberLine {
  const folders = new Map(
    members.flatMap(
      ({ name, path, folder }) =>
        [
          [name, folder],
          [path, folder],
        ] as const,
    ),
  );
  // pnpm cuts the start off a long path.
  const folderOf = (name = ""): string | undefined =>
    folders.get(name) ??
    (name.startsWith("...")
      ? members.find(({ path }) => path.endsWith(name.slice(3)))?.folder
      : undefined);
  let current: string | undefined;

  return (text) => {
    const [prefix = "", bracketed, plain, script = ""] = PREFIX.exec(text) ?? [];
    const folder = folderOf(bracketed ?? plain);
    if (folder) return { key: folder + script, folder, text: text.slice(prefix.length) };

    const heading = HEADING.exec(text);
    const name = heading?.slice(1).find(Boolean);
    // A heading with a version names a package for certain, though it may be the root.
    if (folderOf(name) || /^> @?[^\s@]+@\d/.test(text)) current = folderOf(name);
    return { key: current ?? "", folder: current, text };
  };
}
