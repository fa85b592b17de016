import type { SessionConfig } from "../config/session-config.ts";
import { ISSUES_DIR } from "../store/layout.ts";
import { count } from "../text/phrases.ts";
import type { Desk } from "./desk-types.ts";
import { openLocalDesk } from "./local/local-desk.ts";
import { findRemote } from "./remote/find-remote.ts";
import { locateProject } from "./remote/locate-project.ts";

export type { Backlog } from "./backlog.ts";
export type { Desk } from "./desk-types.ts";
export type { Write, WriteOutcome } from "./write.ts";

/** The project's tracker. Opening it sends nothing over the network. */
export async function openDesk(
  root: string,
  config: SessionConfig,
  env: NodeJS.ProcessEnv = process.env,
): Promise<Desk> {
  if (config.vcs === "local") return openLocalDesk(root);
  const remote = await findRemote(root);
  if (!remote) {
    const note = `vcs is ${config.vcs}, but no git remote names a project there, so issues are kept in the repository.`;
    return openLocalDesk(root, config.vcs ? [note] : []);
  }
  const { openRemoteDesk } = await import("./remote-desk.ts");
  const desk = await openRemoteDesk(root, locateProject(remote, config, env), `${remote.host}/${remote.path}`, env);
  const left = await openLocalDesk(root).list({ state: "open" });
  if (left.length > 0) {
    desk.notes.push(
      `${ISSUES_DIR} holds ${count(left.length, "open issue")} that \`wavegate issues push\` would move to ${remote.host}.`,
    );
  }
  return desk;
}
