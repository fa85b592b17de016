import { type FileHandle, open } from "node:fs/promises";
import { isMissing } from "../store/files.ts";
import { secretSpans } from "./mask-secrets.ts";
import type { TextSpan } from "./spans.ts";

/** V8 maps fresh memory for each string over 128 KB, which takes longer than searching it. */
const WINDOW = 120 * 1024;
/** Longer than any secret, so that each lies whole in some window. */
const OVERLAP = 16 * 1024;
const STEP = WINDOW - OVERLAP;
/** More than a rule reads before a secret to recognise it. */
const LEAD_IN = 512;

const STAR = "*".charCodeAt(0);
const LINE_ENDS = Buffer.from("\r\n");

function overwriteWithStars(bytes: Buffer, { start, end }: TextSpan): void {
  for (let at = start; at < end; at++) {
    if (bytes[at] !== LINE_ENDS[0] && bytes[at] !== LINE_ENDS[1]) bytes[at] = STAR;
  }
}

async function maskWindows(log: FileHandle): Promise<void> {
  const buffer = Buffer.allocUnsafe(WINDOW);
  let carried: TextSpan[] = [];

  for (let position = 0, isLast = false; !isLast; position += STEP) {
    const { bytesRead } = await log.read(buffer, 0, WINDOW, position);
    isLast = bytesRead < WINDOW;

    // Latin-1 keeps offsets in bytes.
    const found = await secretSpans(buffer.toString("latin1", 0, bytesRead));
    // A line that a window's edge has cut can be misread, so the neighbouring window judges it.
    const from = position === 0 ? 0 : LEAD_IN;
    const to = isLast ? bytesRead : STEP + LEAD_IN;
    const spans = [...carried, ...found.filter(({ start }) => start >= from && start < to)];
    if (spans.length === 0) continue;

    // The overlap is written with the next window, since half a mask would hide a secret from it.
    for (const span of spans) overwriteWithStars(buffer, span);
    await log.write(buffer, 0, isLast ? bytesRead : STEP, position);
    carried = spans
      .filter(({ end }) => end > STEP)
      .map(({ start, end }) => ({ start: Math.max(0, start - STEP), end: end - STEP }));
  }
}

/** Overwrites each secret in a log with as many stars, in place, so a large log needs no copy. */
export async function maskLog(file: string): Promise<void> {
  const log = await open(file, "r+").catch((cause: unknown) => {
    if (!isMissing(cause)) throw cause;
  });
  if (!log) return;

  try {
    await maskWindows(log);
  } finally {
    await log.close();
  }
}
