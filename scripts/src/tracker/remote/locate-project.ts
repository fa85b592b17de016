import type { SessionConfig } from "../../config/session-config.ts";
import { otherServiceAt, serviceNamedBy } from "./known-hosts.ts";
import type { Remote } from "./parse-remote.ts";

/** Where a project's issues are, and which credentials may be sent there. */
export interface ForgeProject {
  kind: "github" | "gitlab";
  /** The host as `gh` and `glab` know it. */
  host: string;
  path: string;
  /** Without a final slash; undefined where a setting names no usable address. */
  apiRoot: string | undefined;
  /**
   * The environment variables whose token may be sent to `apiRoot`. Empty if only the repository's
   * own files or remote name that host, since a cloned repository is not trusted with a token.
   */
  tokenVariables: string[];
}

const GITHUB_TOKENS = ["GH_TOKEN", "GITHUB_TOKEN"];
const ENTERPRISE_TOKENS = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];
const GITLAB_TOKENS = ["GITLAB_TOKEN", "GITLAB_ACCESS_TOKEN", "OAUTH_TOKEN"];
export const TOKEN_VARIABLES = [...GITHUB_TOKENS, ...ENTERPRISE_TOKENS, ...GITLAB_TOKENS];

/** Parses a URL, or a bare host, which is taken as https. */
function toUrl(typed: string | undefined | null): URL | undefined {
  const text = typed?.trim().replace(/^(?!\w+:\/\/)/, "https://") ?? "";
  return /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

const rootOf = ({ origin, pathname }: URL): string => origin + pathname.replace(/\/+$/, "");
const withoutPort = (host: string): string => host.replace(/:\d+$/, "");

function githubProject(remote: Remote, env: NodeJS.ProcessEnv): ForgeProject {
  const path = remote.path.split("/").slice(-2).join("/");
  const inCloud = (host: string): boolean => host === "github.com" || host.endsWith(".ghe.com");
  if (env.GITHUB_API_URL) {
    const api = toUrl(env.GITHUB_API_URL);
    const site = api?.host.replace(/^api\./, "") ?? remote.host;
    const host = inCloud(site) ? site : (api?.host ?? site);
    const serverTokens = inCloud(site) ? [] : ENTERPRISE_TOKENS;

    return {
      kind: "github",
      host,
      path,
      apiRoot: api && rootOf(api),
      tokenVariables: [...serverTokens, ...GITHUB_TOKENS],
    };
  }

  const fromEnv = toUrl(env.GH_HOST);
  const isTrusted = fromEnv?.hostname === withoutPort(remote.host);
  const host = fromEnv && isTrusted ? fromEnv.host : remote.host;
  const variables = inCloud(host) ? GITHUB_TOKENS : ENTERPRISE_TOKENS;

  return {
    kind: "github",
    host,
    path,
    apiRoot: inCloud(host) ? `https://api.${host}` : `https://${host}/api/v3`,
    tokenVariables: isTrusted || host === "github.com" ? variables : [],
  };
}

function gitlabProject(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): ForgeProject {
  const typedRoot = env.GITLAB_API_URL || env.CI_API_V4_URL;
  const wanted = toUrl(config["gitlab-host"] ?? remote.host);
  const fromEnv = toUrl(
    typedRoot || env.GITLAB_HOST || env.GITLAB_URI || env.GL_HOST || "gitlab.com",
  );
  const isTrusted = Boolean(typedRoot) || fromEnv?.hostname === wanted?.hostname;

  // A host that the user's environment does not name is reached over TLS, whatever scheme the
  // repository gives.
  const site = isTrusted ? fromEnv : wanted && toUrl(wanted.host + wanted.pathname);
  const base = site && rootOf(site).replace(/\/api\/v4$/, "");
  // GitLab may be served under a path such as `/gitlab`, which an https remote then has in front of
  // the project's path.
  const folder = base ? `${new URL(base).pathname.slice(1)}/` : "/";
  const inFolder = remote.path.startsWith(folder) && remote.path.slice(folder.length).includes("/");

  return {
    kind: "gitlab",
    host: site?.host ?? remote.host,
    path: inFolder ? remote.path.slice(folder.length) : remote.path,
    apiRoot: base && `${base}/api/v4`,
    tokenVariables: isTrusted ? GITLAB_TOKENS : [],
  };
}

/** The service that the settings or the host's name say is there; undefined if none does. */
export function statedService(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): ForgeProject["kind"] | undefined {
  const host = withoutPort(remote.host);
  const isNamedIn = (...settings: (string | undefined)[]): boolean =>
    settings.some((typed) => toUrl(typed)?.hostname.replace(/^api\./, "") === host);

  if (config.vcs === "github" || config.vcs === "gitlab") return config.vcs;
  if (host === "github.com") return "github";
  if (config["gitlab-host"]) return "gitlab";
  if (isNamedIn(env.GH_HOST, env.GITHUB_API_URL)) return "github";
  if (isNamedIn(env.GITLAB_HOST, env.GITLAB_URI, env.GL_HOST)) return "gitlab";
  if (otherServiceAt(host)) return undefined;
  if (host.endsWith(".ghe.com")) return "github";
  return env.GITLAB_API_URL || env.CI_API_V4_URL ? "gitlab" : serviceNamedBy(host);
}

/** The project on the stated service, or else as it would be on a GitLab. */
export function locateProject(
  remote: Remote,
  config: SessionConfig,
  env: NodeJS.ProcessEnv,
): ForgeProject {
  return statedService(remote, config, env) === "github"
    ? githubProject(remote, env)
    : gitlabProject(remote, config, env);
}
