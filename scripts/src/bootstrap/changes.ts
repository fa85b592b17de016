import { chmodSync, existsSync, lstatSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { writeAtomic } from "../store/files.ts";
import { relativePosix } from "../text/slashes.ts";
import { contentHash } from "./lock.ts";
import { withOwnFormatter } from "./own-formatter.ts";
import { type Style, styled } from "./style.ts";
import type { FileOutcome, FilePlan } from "./types.ts";

export const UP_TO_DATE = "It is up to date.";

export interface Change extends FileOutcome {
  bytes?: Buffer;
  /** The hash to record in the lock. Set only for a renewable file that the user has not edited. */
  fingerprint?: string;
  next?: string[];
}

export interface ChangeContext {
  root: string;
  style: Style;
  upgrade: boolean;
  /** From the lock: the hash of each renewable file as bootstrap last wrote it. */
  written: Record<string, unknown>;
}

function isPresent(file: string): boolean {
  try {
    return lstatSync(file) !== undefined;
  } catch {
    return false;
  }
}

/** Why a path cannot be written, if it cannot. */
export function obstacle(root: string, path: string): string | undefined {
  const file = join(root, path);
  let nearest = file;
  while (!isPresent(nearest)) nearest = dirname(nearest);

  const name = relativePosix(root, nearest);
  if (!existsSync(nearest)) return `${name} is a broken link.`;

  const real = relative(realpathSync(root), realpathSync(nearest));
  if (real.split(sep)[0] === ".." || isAbsolute(real)) {
    return `${name} links to a place outside the project.`;
  }

  const isFolder = statSync(nearest).isDirectory();
  if (nearest === file && isFolder) return `${name} is a folder, and is in the way.`;
  if (nearest !== file && !isFolder) return `${name} is a file, and is in the way.`;
  return undefined;
}

/** Checks a plan against the disk. A file that a person wrote or edited is never replaced. */
export async function decideChange(
  plan: FilePlan,
  { root, style, upgrade, written }: ChangeContext,
): Promise<Change> {
  const { path } = plan;
  const keep = (reason: string): Change => ({ path, action: "keep", reason });
  if (plan.kind === "leave") return keep(plan.reason);

  const blocked = obstacle(root, path);
  if (blocked) return { ...keep(blocked), next: [`${path} was not written: ${blocked}`] };
  if (plan.kind === "edit") return { path, action: "update", bytes: plan.bytes, next: plan.next };

  const present = existsSync(join(root, path))
    ? contentHash(readFileSync(join(root, path)))
    : undefined;
  if (present && !plan.renewable) return keep("It exists.");

  const bytes = Buffer.from(await withOwnFormatter(root, path, styled(plan.text, style)));
  const ours = { path, fingerprint: plan.renewable && contentHash(bytes) };
  if (!present) return { ...ours, action: "create", bytes, next: plan.next };
  if (present === ours.fingerprint) return { ...ours, ...keep(UP_TO_DATE) };
  if (present !== written[path]) return keep("It holds your own text.");

  return upgrade
    ? { ...ours, action: "update", bytes }
    : keep("There is a newer version: run with --upgrade.");
}

/** Writes through a link, such as CLAUDE.md to AGENTS.md, and keeps the file's permissions. */
export function applyChange(root: string, { path, action, bytes }: Change): void {
  if (!bytes) return;
  try {
    const file = action === "update" ? realpathSync(join(root, path)) : join(root, path);
    const mode = action === "update" ? statSync(file).mode : undefined;
    writeAtomic(file, bytes);
    if (mode !== undefined) chmodSync(file, mode);
  } catch (cause) {
    throw new WavegateError("unwritable", `Cannot write ${path}: ${messageOf(cause)}`, {
      hint: "Fix that, then run the same command again. It goes on where it stopped.",
    });
  }
}
