import type { SessionConfig } from "../../config/session-config.ts";
import type { Remote } from "./parse-remote.ts";

/** Where a project's issues are, and which credentials may be sent there. */
export interface ForgeProject {
  kind: "github" | "gitlab";
  /** The host as `gh` and `glab` know it. */
  host: string;
  path: string;
  /** Without a final slash; undefined where a setting names no usable address. */
  apiRoot: string | undefined;
  /** The variables whose token is meant for `apiRoot`. None where only the repository names that host. */
  tokenVariables: string[];
}

const GITHUB_TOKENS = ["GH_TOKEN", "GITHUB_TOKEN"];
const ENTERPRISE_TOKENS = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];
const GITLAB_TOKENS = ["GITLAB_TOKEN", "GITLAB_ACCESS_TOKEN", "OAUTH_TOKEN"];
export const TOKEN_VARIABLES = [...GITHUB_TOKENS, ...ENTERPRISE_TOKENS, ...GITLAB_TOKENS];

/** A host or a URL, as people type either. */
function toUrl(typed: string | undefined | null): URL | undefined {
  const text = typed?.trim().replace(/^(?!\w+:\/\/)/, "https://") ?? "";
  return /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

const rootOf = ({ origin, pathname }: URL): string => origin + pathname.replace(/\/+$/, "");
const nameOf = (host: string): string => host.replace(/:\d+$/, "");

function githubProject(remote: Remote, env: NodeJS.ProcessEnv): ForgeProject {
  const path = remote.path.split("/").slice(-2).join("/");
  const inCloud = (host: string): boolean => host === "github.com" || host.endsWith(".ghe.com");
  if (env.GITHUB_API_URL) {
    const api = toUrl(env.GITHUB_API_URL);
    const site = api?.host.replace(/^api\./, "") ?? remote.host;
    const [host, server] = inCloud(site) ? [site, []] : [api?.host ?? site, ENTERPRISE_TOKENS];

    return {
      kind: "github",
      host,
      path,
      apiRoot: api && rootOf(api),
      tokenVariables: [...server, ...GITHUB_TOKENS],
    };
  }

  const named = toUrl(env.GH_HOST);
  const isNamed = named?.hostname === nameOf(remote.host);
  const host = named && isNamed ? named.host : remote.host;
  const variables = inCloud(host) ? GITHUB_TOKENS : ENTERPRISE_TOKENS;

  return {
    kind: "github",
    host,
    path,
    apiRoot: inCloud(host) ? `https://api.${host}` : `https://${host}/api/v3`,
    tokenVariables: isNamed || host === "github.com" ? variables : [],
  };
}

function gitlabProject(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): ForgeProject {
  const typedRoot = env.GITLAB_API_URL || env.CI_API_V4_URL;
  const wanted = toUrl(config["gitlab-host"] ?? remote.host);
  const named = toUrl(
    typedRoot || env.GITLAB_HOST || env.GITLAB_URI || env.GL_HOST || "gitlab.com",
  );
  const isNamed = Boolean(typedRoot) || named?.hostname === wanted?.hostname;

  // What only the repository names is reached over TLS, whatever scheme it gives.
  const site = isNamed ? named : wanted && toUrl(wanted.host + wanted.pathname);
  const base = site && rootOf(site).replace(/\/api\/v4$/, "");
  // GitLab may be served from a folder, which an https remote then has in front of the project.
  const folder = base ? `${new URL(base).pathname.slice(1)}/` : "/";
  const inFolder = remote.path.startsWith(folder) && remote.path.slice(folder.length).includes("/");

  return {
    kind: "gitlab",
    host: site?.host ?? remote.host,
    path: inFolder ? remote.path.slice(folder.length) : remote.path,
    apiRoot: base && `${base}/api/v4`,
    tokenVariables: isNamed ? GITLAB_TOKENS : [],
  };
}

export function locateProject(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): ForgeProject {
  const host = nameOf(remote.host);
  const githubHosts = [env.GH_HOST, env.GITHUB_API_URL].map((typed) =>
    toUrl(typed)?.hostname.replace(/^api\./, ""),
  );
  const looksLikeGithub =
    host === "github.com" || (githubHosts.includes(host) && !config["gitlab-host"]);
  const kind = config.vcs ?? (looksLikeGithub ? "github" : "gitlab");

  return kind === "github" ? githubProject(remote, env) : gitlabProject(remote, config, env);
}
