import { readFileSync } from "node:fs";
import { loadConfig } from "../config/load-config.ts";
import type { SessionConfig } from "../config/session-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";
import { findProjectRoot } from "../store/layout.ts";
import { decodeText } from "../text/decode.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { type Outcome, printWarning } from "./output.ts";

export interface BodyFlags {
  body?: string;
  bodyFile?: string;
}

export function bodyOf({ body, bodyFile }: BodyFlags): string {
  if (bodyFile === undefined) return body ?? "";
  const file = bodyFile === "-" ? decodeText(readFileSync(0)) : readUserFile(bodyFile);
  if (file) return file.text;
  throw new WavegateError("usage", `There is no file ${bodyFile}.`, {
    hint: "Check the path given to --body-file.",
  });
}

export async function withTracker(
  work: (tracker: TrackerClient, config: SessionConfig, root: string) => Promise<Outcome>,
): Promise<Outcome> {
  const root = findProjectRoot(process.cwd());
  const config = loadConfig(root).values;
  const tracker = await openTracker(root, config);

  try {
    return await work(tracker, config, root);
  } finally {
    tracker.notes.forEach(printWarning);
  }
}
