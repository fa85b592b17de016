import { readFileSync, writeFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { SCREENS_DIR } from "../../store/layout.ts";
import type { ComputeContext } from "../computed-check.ts";
import { SCREEN_DEFAULTS, type ScreenPage } from "../policy/screens.ts";
import type { Screenshot } from "../types.ts";
import { pictureHash, readBaseline } from "./baselines.ts";
import type { PagePicture } from "./capture-page.ts";
import { comparePictures, compareWithDesign, type PictureDifference } from "./compare-pictures.ts";
import type { ScreensOptions } from "./screens-plan.ts";

type Context = ComputeContext<ScreensOptions>;
/** Stores a picture among those of this run, and returns its path. */
type Keep = (label: string, png: Buffer) => string;

export interface TakenPicture extends PagePicture {
  name: string;
  page: ScreenPage;
  size: string;
}

/** Up, so that a share above the limit is never shown as the limit itself, nor a few pixels as 0. */
const roundedUp = (percent: number): number => Math.ceil(percent * 100 - 1e-9) / 100;

function scoreAgainstDesign(
  { root, check, options }: Context,
  { page: { design, score: least = 0 }, size, png }: TakenPicture,
  keep: Keep,
): Pick<Screenshot, "design" | "errors"> {
  const [firstSize = ""] = Object.keys(options.sizes ?? SCREEN_DEFAULTS.sizes);
  const file = (typeof design === "string" ? { [firstSize]: design } : design)?.[size];
  if (!file || !png) return { errors: [] };

  try {
    const { percent, diff } = compareWithDesign(readFileSync(resolve(root, check.cwd, file)), png);
    const score = Math.floor((100 - percent) * 100) / 100;
    const errors = score < least ? [`Its score against ${file} must be at least ${least}%.`] : [];
    return { design: { score, diff: keep("design-diff", diff) }, errors };
  } catch (cause) {
    return { errors: [`Its design, ${file}, cannot be read as a PNG: ${messageOf(cause)}`] };
  }
}

/** Undefined if the baseline is no PNG, as a Git LFS pointer is not. */
function differenceFrom(baseline: Buffer, png: Buffer): PictureDifference | undefined {
  try {
    return comparePictures(baseline, png);
  } catch {
    return undefined;
  }
}

/** Compares a page with its baseline and its design, and keeps the pictures in `folder`. */
export async function judgePicture(
  context: Context,
  taken: TakenPicture,
  folder: string,
): Promise<Screenshot> {
  const { name, page, size, png } = taken;
  const keep: Keep = (label, picture) => {
    const file = join(folder, `${name}.${size}.${label}.png`);
    writeFileSync(file, picture);
    return file;
  };

  const baseline = posix.join(context.check.cwd, SCREENS_DIR, `${name}.${size}.png`);
  const threshold = page.threshold ?? context.options.threshold ?? SCREEN_DEFAULTS.threshold;
  const { png: before, isRewritten } = await readBaseline(context, baseline);
  const difference = before && png && differenceFrom(before, png);
  const { design, errors: ofDesign } = scoreAgainstDesign(context, taken, keep);
  const errors = await Promise.all(
    [...taken.errors, ...ofDesign].map((error) => maskSecrets(error)),
  );

  const statusOf = (): Screenshot["status"] => {
    if (errors.length > 0) return "broken";
    if (!difference) return "new";
    if (difference.percent > threshold) return "changed";
    return isRewritten ? "rewritten" : "same";
  };

  return {
    ...{ page: name, size, status: statusOf(), threshold, errors, baseline },
    percent: difference ? roundedUp(difference.percent) : null,
    before: before && difference ? keep("before", before) : null,
    after: png ? keep("after", png) : null,
    diff: difference ? keep("diff", difference.diff) : null,
    hash: png ? pictureHash(png) : null,
    ...(design && { design }),
  };
}
