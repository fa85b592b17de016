import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { diffTrees } from "../../git/diff.ts";
import { isTestPath } from "../../source/test-files.ts";
import { listSome } from "../../text/phrases.ts";

type Verified = Extract<SessionEvent, { type: "verified" }>;

async function breach(
  root: string,
  { task, start }: TaskState,
  { changed, tree }: Verified,
): Promise<string | undefined> {
  if (task.tests === "only") {
    // Rust keeps unit tests in the file that they test.
    const others = changed.filter((path) => !isTestPath(path) && !path.endsWith(".rs"));
    if (changed.length === 0) return "It wrote no test.";
    return others.length > 0 ? `It may change only tests. Undo: ${listSome(others)}` : undefined;
  }

  const touched = (await diffTrees(root, start?.tree ?? tree, tree))
    .filter(({ path, before }) => before && changed.includes(path) && isTestPath(path))
    .map(({ path }) => path);
  return touched.length > 0
    ? `The existing tests have to stay as they were. Undo: ${listSome(touched)}`
    : undefined;
}

/** Fails a task that has broken its step's rule on tests. Other events pass through. */
export async function withTestRule(
  root: string,
  state: SessionState,
  event: SessionEvent,
): Promise<SessionEvent> {
  if (event.type !== "verified") return event;

  const entry = state.tasks.get(event.task);
  const output = entry?.task.tests && (await breach(root, entry, event));
  if (!output) return event;

  const result = {
    run: `tests: ${entry.task.tests}`,
    passed: false,
    output,
    log: "none",
    durationMs: 0,
  };
  return { ...event, results: [...event.results, result] };
}
