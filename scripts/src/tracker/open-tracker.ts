import type { SessionConfig } from "../config/session-config.ts";
import { ISSUES_DIR } from "../store/layout.ts";
import { count } from "../text/phrases.ts";
import type { TrackerClient } from "./client.ts";
import { findToken } from "./http/find-token.ts";
import { openLocalClient } from "./local/local-client.ts";
import { findRemote } from "./remote/find-remote.ts";
import { otherServiceAt } from "./remote/known-hosts.ts";
import { type ForgeProject, locateProject, statedService } from "./remote/locate-project.ts";
import type { Remote } from "./remote/parse-remote.ts";

/** On a host that nothing names, a login of `glab` or `gh` shows which service it is. */
async function identifyProject(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): Promise<ForgeProject | undefined> {
  if (statedService(remote, config, env)) return locateProject(remote, config, env);
  if (otherServiceAt(remote.host)) return undefined;

  const guesses = (["gitlab", "github"] as const).map((vcs) =>
    locateProject(remote, { ...config, vcs }, env),
  );
  const tokens = await Promise.all(guesses.map((guess) => findToken(guess, env)));
  return guesses.find((_, at) => tokens[at]);
}

function whyLocal({ host }: Remote): string {
  const service = otherServiceAt(host);
  return service
    ? `${host} is ${service}, which Wavegate does not support, so issues are kept in the repository.`
    : `${host} is no service that Wavegate knows, so issues are kept in the repository. If it is one, set \`vcs: github\` or \`vcs: gitlab\`; \`vcs: local\` ends this note.`;
}

/** The project's tracker. Opening it sends nothing over the network. */
export async function openTracker(
  root: string,
  config: SessionConfig,
  env: NodeJS.ProcessEnv = process.env,
): Promise<TrackerClient> {
  if (config.vcs === "local") return openLocalClient(root);

  const remote = await findRemote(root, env);
  if (!remote) {
    const note = `vcs is ${config.vcs}, but no git remote names a project there, so issues are kept in the repository.`;
    return openLocalClient(root, config.vcs ? [note] : []);
  }

  const project = await identifyProject(remote, config, env);
  if (!project) return openLocalClient(root, [whyLocal(remote)]);

  const { openRemoteClient } = await import("./remote-client.ts");
  const tracker = await openRemoteClient(root, project, `${remote.host}/${remote.path}`, env);

  const localIssues = await openLocalClient(root).list({ state: "open" });
  if (localIssues.length > 0) {
    tracker.notes.push(
      `${ISSUES_DIR} holds ${count(localIssues.length, "open issue")} that \`wavegate issues push\` would move to ${remote.host}.`,
    );
  }

  return tracker;
}
