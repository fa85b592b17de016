// The state of everything besides the command that can change a check's result.
import { realpathSync } from "node:fs";
import { join, posix } from "node:path";
import { ignoredPaths } from "../../git/entries.ts";
import { isRecordPath } from "../../store/layout.ts";
import { relativePosix } from "../../text/slashes.ts";
import { overlap } from "../lies-in.ts";
import { inProject, type WorkingTree } from "../working-tree.ts";
import { installsIn, outsideOf } from "./installs.ts";
import { ownerOf } from "./part-graph.ts";
import { digest, NO_INPUT, stampTree, type TreeStamp } from "./stamps.ts";

const ENTRY = /\0. (\d+ \w+) \d\t([^\0]+)/g;
const SYMLINK = /\0. 120000 \w+ \d\t([^\0]+)/g;

/** Ignored files and folders by their path from the project root; undefined for one too large. */
export type IgnoredFiles = Map<string, TreeStamp | undefined>;

/** Build output, generated code and `.env` files: what git ignores, and a check may still read. */
export async function stampIgnored(root: string, repo: string): Promise<IgnoredFiles> {
  const project = realpathSync.native(root);
  const isInput = (path: string): boolean =>
    !NO_INPUT.test(posix.basename(path)) &&
    !/(^|\/)(node_modules|\.(orchestrator|claude|husky|yarn|idea))\//.test(path);
  const paths = (await ignoredPaths(repo)).filter(isInput);
  // Git lists a folder that holds only ignored files, and those files too.
  const outermost: string[] = [];
  for (const path of paths) {
    const last = outermost.at(-1);
    if (!last?.endsWith("/") || !path.startsWith(last)) outermost.push(path);
  }

  const stamped = outermost.map(
    (path) => [relativePosix(project, join(repo, path)), stampTree(join(repo, path))] as const,
  );
  return new Map(stamped.filter(([, stamp]) => stamp?.hash !== ""));
}

/** The ignored files that the parts in `used`, or with undefined the whole project, may read. */
export function ignoredFor(
  ignored: IgnoredFiles,
  parts: readonly string[],
  used: readonly string[] | undefined,
): IgnoredFiles {
  const mayRead = (path: string): boolean =>
    !used || ownerOf(path, parts) === "." || used.some((part) => overlap(path, part));
  return new Map([...ignored].filter(([path]) => mayRead(path)));
}

/** A hash of each part's own files. "." has those that lie in no part. */
export function contentByPart(
  root: string,
  working: WorkingTree,
  parts: readonly string[],
): Map<string, string> {
  const toProject = inProject(root, working);
  const entries = new Map([".", ...parts].map((part): [string, string[]] => [part, []]));
  const owners = new Map<string, string>();

  for (const [, object, path = ""] of working.snapshot.listing.matchAll(ENTRY)) {
    if (isRecordPath(path)) continue;
    const folder = posix.dirname(path);
    const owner = owners.get(folder) ?? ownerOf(toProject(folder), parts);
    owners.set(folder, owner);
    entries.get(owner)?.push(`${object} ${path}`);
  }

  // What the tree cannot show may lie in any part.
  entries.get(".")?.push(working.content.slice(working.tree.length));
  return new Map([...entries].map(([part, lines]) => [part, digest(lines)]));
}

/**
 * A hash of what is installed in a folder, and of what it links to outside the repository.
 * Undefined if that is too much to read.
 */
export function stampInstalls(
  repo: string,
  folder: string,
  moreLinked: readonly string[] = [],
): string | undefined {
  const { stamps, linked } = installsIn(repo, folder);
  const reached = new Set([...linked, ...moreLinked]);
  for (const path of reached) {
    const tree = stampTree(path, { isLinked: true });
    if (!tree) return undefined;

    // A linked package has dependencies of its own.
    const inner =
      tree.hash && !/\.(tgz|whl|zip|json)$/.test(path) ? installsIn(repo, path) : undefined;
    stamps.push(tree.hash, ...(inner?.stamps ?? []));
    for (const further of inner?.linked ?? []) reached.add(further);
  }
  return digest(stamps);
}

/** Where the repository's own symbolic links lead, if that is outside it. */
export function linkedFromTree({ repo, snapshot }: WorkingTree): string[] {
  const links = [...snapshot.listing.matchAll(SYMLINK)].map(([, path = ""]) => join(repo, path));
  return outsideOf(repo, links);
}
