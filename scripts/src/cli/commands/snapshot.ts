import { realpathSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import type { Command } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { isLargeFile, largeFileNotices } from "../../git/large-files.ts";
import { requireRepoRoot } from "../../git/preconditions.ts";
import { resolveRevision } from "../../git/refs.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { diffSnapshot, restoreSnapshot } from "../../session/snapshots/restore.ts";
import { findSnapshot, keepWorkingTree, listSnapshots } from "../../session/snapshots/snapshots.ts";
import { count, listSome } from "../../text/phrases.ts";
import { toPosixPath } from "../../text/slashes.ts";
import { colour, type Outcome, respond } from "../output.ts";

/** Converts paths typed in the current folder to paths from the repository's root. */
function fromRoot(root: string, paths: string[]): string[] {
  return paths.map((path) => {
    const inside = toPosixPath(relative(root, resolve(realpathSync.native("."), path)));
    if (!isAbsolute(inside) && inside.split("/")[0] !== "..") return inside;
    throw new WavegateError("bad-path", `${path} is outside the repository.`, {
      hint: `Name paths under ${root}.`,
    });
  });
}

async function list(): Promise<Outcome> {
  const snapshots = await listSnapshots(await requireRepoRoot(process.cwd()));
  const lines = snapshots.map(({ name, created_at }) => `${colour.dim(created_at)}  ${name}`);
  return {
    data: { snapshots },
    text: () => lines.join("\n") || "No snapshots. Make one: wavegate snapshot create",
  };
}

async function create(label: string[], { include = [] }: { include?: string[] }): Promise<Outcome> {
  const root = await requireRepoRoot(process.cwd());
  if (!(await resolveRevision(root, "HEAD"))) {
    throw new WavegateError("repo-not-ready", "A snapshot needs a first commit.", {
      hint: 'Run: git add --all, then git commit -m "First commit"',
    });
  }

  const { name, leftOut } = await keepWorkingTree(root, label.join(" "), fromRoot(root, include));
  const snapshot = await findSnapshot(root, name);
  const notices = largeFileNotices(leftOut.filter((path) => isLargeFile(root, path)));
  return {
    data: { ...snapshot, left_out: leftOut },
    text: () => [`Saved ${snapshot.name}.`, ...notices].join("\n"),
  };
}

async function diff(name: string, paths: string[]): Promise<Outcome> {
  const root = await requireRepoRoot(process.cwd());
  const snapshot = await findSnapshot(root, name);
  const difference = await diffSnapshot(root, snapshot, fromRoot(root, paths));
  return {
    data: { snapshot: snapshot.name, ...difference },
    text: () => difference.patch || `Nothing differs from ${snapshot.name}.`,
  };
}

async function restore(name: string, paths: string[]): Promise<Outcome> {
  const root = await requireRepoRoot(process.cwd());
  const snapshot = await findSnapshot(root, name);
  const { files, backup } = await restoreSnapshot(root, snapshot, fromRoot(root, paths));
  const undo = backup && wavegateCommand("snapshot", "restore", backup, ...paths);

  const text = (): string =>
    undo
      ? `Restored ${count(files.length, "file")}: ${listSome(files)}.\nTo undo it: ${undo}`
      : `Nothing differs from ${snapshot.name}.`;
  return { data: { snapshot: snapshot.name, files, backup, undo }, text };
}

export function register(program: Command): void {
  const snapshot = program
    .command("snapshot")
    .description("save the working tree, compare with it, or go back to it");
  snapshot.command("list").description("list the snapshots, newest first").action(respond(list));
  snapshot
    .command("create [label...]")
    .description("save the working tree, untracked files included")
    .option(
      "--include <path>",
      "save an ignored file or folder too; may be repeated",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .action(respond(create));
  snapshot
    .command("diff <name> [paths...]")
    .description("show what has changed since a snapshot")
    .action(respond(diff));
  snapshot
    .command("restore <name> [paths...]")
    .description("put files back as they were, after taking a snapshot of how they are")
    .action(respond(restore));
}
