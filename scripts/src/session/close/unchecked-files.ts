import { changedPaths } from "../../git/diff.ts";
import type { SessionState } from "../engine/state.ts";
import type { Share } from "./session-entries.ts";

/** What the commit would hold that is not, byte for byte, what the checks ran on. */
export async function uncheckedFiles(root: string, state: SessionState, share: Share): Promise<string[]> {
  const { inspection, recheck, gate } = state.checkpoint;
  if (!inspection || !recheck) return share.files;
  // A gate names no tree where something else, such as another session, wrote while it ran.
  const gated = gate?.tree ?? recheck.tree;
  // An acceptance may rewrite its own output on every run, so a change before the gate costs one more round only.
  const seen = new Set(state.closing?.moves ? [gated] : [gated, recheck.tree, inspection.tree]);
  const moved = (await Promise.all([...seen].map((tree) => changedPaths(root, tree, share.now)))).flat();
  const [scanned, own, outside] = [new Set(inspection.files), new Set(share.files), new Set(share.uncommitted)];
  // A file that arrived with a pull or the user's own commit is part of the content that the trailer names.
  const counts = (path: string): boolean => own.has(path) || scanned.has(path) || !outside.has(path);
  return [...new Set([...moved.filter(counts), ...share.files.filter((path) => !scanned.has(path))])];
}
