import { DEFAULT_CONFIG } from "../../../scripts/src/config/session-config.ts";
import { openTracker } from "../../../scripts/src/tracker/open-tracker.ts";
import { locateProject } from "../../../scripts/src/tracker/remote/locate-project.ts";
import { parseRemote, type Remote } from "../../../scripts/src/tracker/remote/parse-remote.ts";
import { openRemoteClient } from "../../../scripts/src/tracker/remote-client.ts";
import { cleanEnv } from "../../support/env.ts";
import type { Repo } from "../../support/repo.ts";
import { type Files, scratchDir, writeFiles } from "../../support/scratch.ts";
import type { Seed } from "./backend.ts";
import { githubBackend } from "./github-stub.ts";
import { gitlabBackend } from "./gitlab-fake.ts";

export const SERVICES = ["github", "gitlab"] as const;
export type ServiceKind = (typeof SERVICES)[number];

export const OVERVIEW = { limit: 50, staleDays: 30, now: Date.now() };

export const startBackend = (kind: ServiceKind) =>
  kind === "github" ? githubBackend() : gitlabBackend();

/**
 * A service on loopback and a folder that belongs to it. Each `open` is a new client, as a new
 * process would have.
 */
export async function serviceWorld(kind: ServiceKind, files: Files = {}) {
  const backend = await startBackend(kind);
  const root = scratchDir(files);

  const open = (more: NodeJS.ProcessEnv = {}, target = "shop") => {
    // With no PATH, a gh or glab on this machine is not asked.
    const env = cleanEnv({ ...backend.env, PATH: root, ...more });
    return openRemoteClient(
      root,
      locateProject(parseRemote(backend.remote) as Remote, DEFAULT_CONFIG, env),
      target,
      env,
    );
  };

  return { ...backend, root, open };
}

export function localWorld() {
  const root = scratchDir();
  let number = 0;
  return {
    root,
    open: () => openTracker(root, { ...DEFAULT_CONFIG, vcs: "local" }),
    async seed({ title, body = "", labels = [] }: Seed) {
      const text = `---\ntitle: ${title}\nlabels: ${JSON.stringify(labels)}\n---\n${body}\n`;
      writeFiles(root, { [`.orchestrator/issues/${++number}.md`]: text });
    },
  };
}

/** The two issues that `closeWrites` is about. */
export async function seedSession({ seed }: { seed(issue: Seed): Promise<void> }) {
  await seed({ title: "Export", labels: ["feature", "status:in-progress"] });
  await seed({ title: "Import", labels: ["priority::low", "status:in-progress"] });
}

/**
 * Gives a repository the service's remote, while git itself is sent to a bare folder, which is
 * returned.
 */
export function attachRemote(repo: Repo, url: string) {
  const bare = repo.addRemote();
  repo.git("remote", "set-url", "origin", url);
  repo.git("config", `url.${bare}.insteadOf`, url);
  return bare;
}
