import { type FileHandle, open } from "node:fs/promises";
import { isMissing } from "../store/files.ts";
import { secretSpans } from "./mask-secrets.ts";

/** V8 maps fresh memory for each string over 128 KB, which takes longer than searching it. */
const WINDOW = 120 * 1024;
/** Longer than any secret, so that each lies whole in some window. */
const OVERLAP = 16 * 1024;

async function maskWindows(log: FileHandle): Promise<void> {
  const buffer = Buffer.allocUnsafe(WINDOW);
  let pending: { at: number; stars: string }[] = [];
  for (let position = 0, more = true; more; position += WINDOW - OVERLAP) {
    const { bytesRead } = await log.read(buffer, 0, WINDOW, position);
    more = bytesRead === WINDOW;
    // Latin-1 keeps offsets in bytes.
    const text = buffer.toString("latin1", 0, bytesRead);
    const spans = await secretSpans(text);

    // The last window's masks are written only now, since half a mask would have hidden a secret from this one.
    for (const { at, stars } of pending) await log.write(stars, at, "latin1");
    pending = spans.map(({ start, end }) => ({
      at: position + start,
      stars: text.slice(start, end).replace(/[^\r\n]/g, "*"),
    }));
  }

  for (const { at, stars } of pending) await log.write(stars, at, "latin1");
}

/** Overwrites each secret in a log with as many stars. Nothing else is written, so a large log needs no copy. */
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
