import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";

const RED = Buffer.from([255, 0, 0, 255]);
/**
 * How far two colours may be apart and count as one, where 1 is black against white. The library's
 * own 0.1 would miss a white page that turns light grey.
 */
const COLOUR_TOLERANCE = 0.02;

export interface PictureDifference {
  /** The share of pixels that differ, from 0 to 100. */
  percent: number;
  /** A PNG with those pixels in red. */
  diff: Buffer;
}

function cropped(image: PNG, width: number, height: number): Buffer {
  const part = new PNG({ width, height });
  PNG.bitblt(image, part, 0, 0, width, height, 0, 0);
  return part.data;
}

/** Where the sizes differ, a pixel that only one of the two has counts as different. */
function differenceOf(before: PNG, after: PNG): PictureDifference {
  const width = Math.min(before.width, after.width);
  const height = Math.min(before.height, after.height);
  const shared = new PNG({ width, height });
  const [first, second] = [cropped(before, width, height), cropped(after, width, height)];
  const differing = pixelmatch(first, second, shared.data, width, height, {
    threshold: COLOUR_TOLERANCE,
    checkerboard: false,
  });

  const whole = new PNG({
    width: Math.max(before.width, after.width),
    height: Math.max(before.height, after.height),
  });
  whole.data.fill(RED);
  PNG.bitblt(shared, whole, 0, 0, width, height, 0, 0);

  const all = whole.width * whole.height;
  const percent = (100 * (differing + all - width * height)) / all;
  return {
    percent,
    diff: PNG.sync.write(whole, { filterType: 0, deflateLevel: 3, deflateStrategy: 0 }),
  };
}

export const comparePictures = (before: Buffer, after: Buffer): PictureDifference =>
  differenceOf(PNG.sync.read(before), PNG.sync.read(after));

/** Takes the nearest pixel, which is exact for flat colours in a design exported at 2x or 3x. */
function scaledTo(image: PNG, width: number): PNG {
  const ratio = image.width / width;
  const scaled = new PNG({ width, height: Math.max(1, Math.floor(image.height / ratio)) });
  const source = (at: number, end: number): number =>
    Math.min(Math.floor((at + 0.5) * ratio), end - 1);
  for (let y = 0; y < scaled.height; y++) {
    for (let x = 0; x < width; x++) {
      const from = 4 * (source(y, image.height) * image.width + source(x, image.width));
      scaled.data.writeUInt32LE(image.data.readUInt32LE(from), 4 * (y * width + x));
    }
  }
  return scaled;
}

/** Scales the design to the page's width. A page is scored only as far down as its design goes. */
export function compareWithDesign(design: Buffer, picture: Buffer): PictureDifference {
  const page = PNG.sync.read(picture);
  const wanted = scaledTo(PNG.sync.read(design), page.width);
  const top = new PNG({ width: page.width, height: Math.min(page.height, wanted.height) });
  top.data = cropped(page, top.width, top.height);
  return differenceOf(wanted, top);
}
