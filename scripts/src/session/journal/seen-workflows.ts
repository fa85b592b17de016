// Which versions of the project's own workflows the user has been shown.
import { existsSync } from "node:fs";
import { writeAtomic } from "../../store/files.ts";
import { statePath } from "../../store/layout.ts";

const seenFile = (root: string, digest: string): string =>
  statePath(root, "workflows-seen", `${digest}.txt`);

export const wasSeen = (root: string, digest: string): boolean =>
  existsSync(seenFile(root, digest));

export function markSeen(root: string, digest: string): void {
  writeAtomic(seenFile(root, digest), "");
}
