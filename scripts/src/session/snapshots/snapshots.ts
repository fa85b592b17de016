import { lstatSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { git } from "../../git/git.ts";
import { freeGitLocks, updateRef } from "../../git/locks.ts";
import { storeRawFiles, strippedFiles } from "../../git/raw-files.ts";
import { takeSnapshot } from "../../git/snapshot.ts";
import { internalCommit, overlayTree } from "../../git/trees.ts";
import { listFilesUnder } from "../../store/files.ts";
import { didYouMean } from "../../text/nearest.ts";
import { listSome } from "../../text/phrases.ts";

const PREFIX = "refs/so-snapshots/";
/** Takes the place of a session's id for snapshots that no close removes. */
export const KEPT = "kept";
const LABEL_LENGTH = 50;

/** The working tree at one moment, as a commit on top of the HEAD of that moment. */
export interface Snapshot {
  /** `<session>/<label>`, or `kept/<time>-<label>`. */
  name: string;
  ref: string;
  commit: string;
  created_at: string;
  /** Made by session-orchestrator with `git stash`, so that untracked files are not in its tree. */
  stash: boolean;
}

export const snapshotRef = (name: string): string => PREFIX + name;

export async function saveSnapshot(
  root: string,
  owner: string,
  label: string,
  tree: string,
): Promise<string> {
  const name = `${owner}/${label}`;
  const commit = await internalCommit(root, tree, "HEAD", `Snapshot ${name}`);
  await updateRef(root, snapshotRef(name), commit);
  return name;
}

/** A snapshot that stays until the user deletes it. Returns its name. */
export function keepSnapshot(root: string, label: string, tree: string): Promise<string> {
  const time = new Date()
    .toISOString()
    .replace(/[-:.Z]/g, "")
    .replace("T", "-");
  const shortLabel = [...label.normalize()].slice(0, LABEL_LENGTH).join("");
  const words = shortLabel.match(/[\p{L}\p{N}]+/gu) ?? [];

  return saveSnapshot(root, KEPT, [time, ...words].join("-"), tree);
}

function filesAt(root: string, path: string): string[] {
  const isFolder = lstatSync(join(root, path), { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? listFilesUnder(root, (name) => name !== ".git", `${path}/`) : [path];
}

/**
 * Keeps the working tree as it is on disk, with what clean filters strip, and with the ignored
 * files and folders in `include`. `leftOut` is what it could not hold.
 */
export async function keepWorkingTree(
  root: string,
  label: string,
  include: readonly string[] = [],
): Promise<{ name: string; leftOut: string[] }> {
  const { tree, refused } = await takeSnapshot(root);
  const included = include.flatMap((path) => filesAt(root, path));
  const raw = await storeRawFiles(root, [...(await strippedFiles(root, tree)), ...included]);
  const name = await keepSnapshot(
    root,
    label,
    raw.size > 0 ? await overlayTree(root, tree, raw) : tree,
  );
  return {
    name,
    leftOut: [...new Set([...refused, ...included.filter((path) => !raw.has(path))])],
  };
}

/** Newest first. */
export async function listSnapshots(root: string): Promise<Snapshot[]> {
  const format = "--format=%(refname) %(objectname) %(creatordate:iso-strict) %(parent)";
  const order = ["--sort=-version:refname", "--sort=-creatordate"];
  const lines = (await git(root, ["for-each-ref", ...order, format, PREFIX])).split("\n");
  return lines.filter(Boolean).map((line) => {
    const [ref = "", commit = "", created_at = "", ...parents] = line.trim().split(" ");
    return { name: ref.slice(PREFIX.length), ref, commit, created_at, stash: parents.length > 1 };
  });
}

/** Finds a snapshot by its ref, its name, or an end of its name that no other shares. */
export async function findSnapshot(root: string, wanted: string): Promise<Snapshot> {
  const all = await listSnapshots(root);
  const exact = all.find(({ name, ref }) => wanted === name || wanted === ref);
  const found = exact
    ? [exact]
    : all.filter(({ name }) => name.endsWith(`/${wanted}`) || name.endsWith(`-${wanted}`));
  if (found[0] && found.length === 1) return found[0];

  const names = (found.length > 0 ? found : all).map(({ name }) => name);
  const message =
    found.length > 0
      ? `"${wanted}" could be any of ${listSome(names)}.`
      : `There is no snapshot "${wanted}".${didYouMean(wanted, names)}`;
  throw new WavegateError("no-snapshot", message, {
    hint: "Use a name from: wavegate snapshot list",
  });
}

/** Removes the snapshots of sessions. */
export async function clearSnapshots(root: string, sessions: readonly string[]): Promise<void> {
  if (sessions.length === 0) return;

  const refs = (await listSnapshots(root))
    .filter(({ name }) => sessions.includes(name.split("/")[0] ?? ""))
    .map(({ ref }) => ref);
  await freeGitLocks(root, ["packed-refs", ...refs]);
  if (refs.length === 0) return;

  await git(root, ["update-ref", "--stdin"], {
    input: refs.map((ref) => `delete ${ref}\n`).join(""),
  });
}
