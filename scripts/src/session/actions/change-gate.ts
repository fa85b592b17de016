import { join, relative } from "node:path";
import { loadConfig } from "../../config/load-config.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { ownerLookup } from "../../engine/ownership.ts";
import { CHANGE_COMMAND } from "../../engine/questions.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { planFromRepo } from "../../gate/plan-from-repo.ts";
import { changedPaths } from "../../git/diff.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { POLICY_DIR } from "../../store/layout.ts";
import { toPosixPath } from "../../text/slashes.ts";
import type { Session } from "../journal/session-files.ts";
import { sessionCommand } from "../steps/present.ts";

/**
 * Reads the gate's commands again, after the user has changed them. The session's other rules stay
 * as they were at its start, and the edit stays the user's, so that nobody is asked whose it is.
 */
export async function changeGate(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const { root } = session;
  const project = join(root, state.pinned.gate.folder ?? ".");
  const config = loadConfig(project);
  const gate = planFromRepo(root, loadConfig(root), project);
  if (JSON.stringify(gate) === JSON.stringify(state.pinned.gate)) {
    throw new WavegateError("same-commands", "The gate's commands are the same as before.", {
      hint: `Set test-command, typecheck-command or lint-command under "## Session Config" in CLAUDE.md, then run: ${sessionCommand(session, "answer")} baseline ${CHANGE_COMMAND}`,
    });
  }

  const tree = await snapshotTree(root);
  const configFile = toPosixPath(relative(root, config.file ?? root));
  const ownerOf = ownerLookup(state);
  const paths = (await changedPaths(root, state.pinned.tree, tree)).filter(
    (path) => (path === configFile || path.startsWith(POLICY_DIR)) && ownerOf(path) === "nobody",
  );
  return [
    { type: "files-left", paths, tree },
    { type: "baseline-reset", gate },
  ];
}
