import type { SessionConfig } from "../config/session-config.ts";
import { ISSUES_DIR } from "../store/layout.ts";
import { count } from "../text/phrases.ts";
import type { TrackerClient } from "./client.ts";
import { openLocalClient } from "./local/local-client.ts";
import { findRemote } from "./remote/find-remote.ts";
import { locateProject } from "./remote/locate-project.ts";

/** The project's tracker. Opening it sends nothing over the network. */
export async function openTracker(
  root: string,
  config: SessionConfig,
  env: NodeJS.ProcessEnv = process.env,
): Promise<TrackerClient> {
  if (config.vcs === "local") return openLocalClient(root);

  const remote = await findRemote(root);
  if (!remote) {
    const note = `vcs is ${config.vcs}, but no git remote names a project there, so issues are kept in the repository.`;
    return openLocalClient(root, config.vcs ? [note] : []);
  }

  const { openRemoteClient } = await import("./remote-client.ts");
  const tracker = await openRemoteClient(
    root,
    locateProject(remote, config, env),
    `${remote.host}/${remote.path}`,
    env,
  );

  const localIssues = await openLocalClient(root).list({ state: "open" });
  if (localIssues.length > 0) {
    tracker.notes.push(
      `${ISSUES_DIR} holds ${count(localIssues.length, "open issue")} that \`wavegate issues push\` would move to ${remote.host}.`,
    );
  }

  return tracker;
}
