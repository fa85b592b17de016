import type { LateChanges } from "../../engine/events.ts";
import { ownerLookup } from "../../engine/ownership.ts";
import { tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { changedPaths } from "../../git/diff.ts";

/** How `tree` differs from what the last task left, and from what each reviewer saw. */
export async function lateChanges(
  root: string,
  state: SessionState,
  tree: string,
): Promise<LateChanges> {
  const passed = tasksIn(state, "passed").sort((a, b) => (a.end?.entry ?? 0) - (b.end?.entry ?? 0));
  const ownerOf = ownerLookup(state);

  // Each file as the last task to change it left it.
  const leftIn = new Map(
    passed.flatMap(({ changed, end }) => changed.map((path) => [path, end?.tree ?? tree])),
  );
  const files: string[] = [];
  for (const earlier of new Set(leftIn.values())) {
    const changed = await changedPaths(root, earlier, tree);
    files.push(
      ...changed.filter((path) => leftIn.get(path) === earlier && ownerOf(path) === "session"),
    );
  }

  const sinceReview: LateChanges["sinceReview"] = {};
  for (const { task, report, start } of passed) {
    const named = new Set(report?.review?.findings.map(({ file }) => file));
    if (!start || named.size === 0) continue;
    sinceReview[task.id] = (await changedPaths(root, start.tree, tree)).filter((path) =>
      named.has(path),
    );
  }

  return { files, sinceReview };
}
