import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { gitBytes } from "../../git/git.ts";
import { resolveRevision } from "../../git/refs.ts";
import { writeAtomic } from "../../store/files.ts";
import type { ComputeContext } from "../computed-check.ts";
import type { Screenshot } from "../types.ts";
import type { ScreensOptions } from "./screens-plan.ts";

export const pictureHash = (png: Buffer): string => createHash("sha256").update(png).digest("hex");

export interface Baseline {
  png: Buffer | undefined;
  /** The session's own work changed the file, and the user has not accepted that. */
  isRewritten: boolean;
}

/**
 * What a page is compared with. An agent with no hooks can write any file, so in a session that is
 * the baseline from its start, unless the user has accepted the one on disk.
 */
export async function readBaseline(
  { root, working, files, options }: ComputeContext<ScreensOptions>,
  path: string,
): Promise<Baseline> {
  const file = join(root, path);
  const onDisk = existsSync(file) ? readFileSync(file) : undefined;
  const isAccepted = onDisk && options.accepted?.[path] === pictureHash(onDisk);
  if (!files || !working?.base || isAccepted) return { png: onDisk, isRewritten: false };

  const atStart = `${working.base.id}:${path}`;
  const [before, now] = await Promise.all([
    resolveRevision(root, atStart),
    resolveRevision(root, `${working.tree}:${path}`),
  ]);
  if (before && before === now) return { png: onDisk, isRewritten: false };

  // The filters turn a Git LFS pointer into its picture.
  const png = before ? await gitBytes(root, ["cat-file", "--filters", atStart]) : undefined;
  return { png, isRewritten: before !== now && files.includes(path) };
}

export const userOnly = (): WavegateError =>
  new WavegateError("user-only", "An agent may not accept baselines.", {
    hint: "Finish your task. The user is shown the pictures, and asked.",
    exitCode: 2,
  });

/** Makes the pictures of a run the baselines, and returns their paths. */
export function writeBaselines(root: string, shots: readonly Screenshot[]): string[] {
  if (process.env.WAVEGATE_TASK) throw userOnly();
  const pictures = shots.map(({ page, baseline, after, hash }) => {
    const png = after && existsSync(after) ? readFileSync(after) : undefined;
    if (png && pictureHash(png) === hash) return { baseline, png };
    throw new WavegateError(
      "picture-changed",
      `The picture of ${page} is no longer the one that was taken.`,
      {
        hint: "Have the pages checked again, then accept the new pictures.",
      },
    );
  });

  for (const { baseline, png } of pictures) writeAtomic(join(root, baseline), png);
  return pictures.map(({ baseline }) => baseline);
}
