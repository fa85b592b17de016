import { tmpdir } from "node:os";
import { capture } from "../../process/capture.ts";
import { type ForgeProject, TOKEN_VARIABLES } from "../remote/locate-project.ts";

const LOGIN_WAIT_MS = 1500;

/**
 * By default `gh` and `glab` check for updates and send telemetry. A token look-up should do
 * neither.
 */
const NO_TELEMETRY = {
  GH_NO_UPDATE_NOTIFIER: "1",
  GH_TELEMETRY: "false",
  GLAB_CHECK_UPDATE: "false",
  GLAB_SEND_TELEMETRY: "false",
};

export interface Token {
  value: string;
  /** A variable's name, `gh` or `glab`. */
  source: string;
}

async function tokenPrintedBy(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
  timeoutMs = LOGIN_WAIT_MS,
): Promise<string | undefined> {
  // Run without token variables, which `gh` and `glab` would return for any host, and outside the
  // repository, from which `glab` reads settings.
  const withoutTokens = {
    ...env,
    ...Object.fromEntries(TOKEN_VARIABLES.map((name) => [name, undefined])),
  };
  const options = {
    cwd: tmpdir(),
    env: { ...withoutTokens, ...NO_TELEMETRY },
    timeoutMs,
  };

  const answer = await capture(program, args, options).catch(() => undefined);
  const text = answer?.exitCode === 0 ? answer.stdout.toString().trim() : "";
  return /^\S+$/.test(text) ? text : undefined;
}

async function fromLogin(
  { kind, host }: ForgeProject,
  env: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  if (kind === "github") return tokenPrintedBy("gh", ["auth", "token", "--hostname", host], env);

  const [forHost, forAnyHost] = await Promise.all(
    [host, "no-login.invalid"].map((name) =>
      tokenPrintedBy("glab", ["config", "get", "token", "--host", name], env),
    ),
  );

  // For an unknown host, glab falls back to its default token, which is meant for gitlab.com.
  // Asking for a made-up host too shows whether that happened.
  return forHost !== forAnyHost || host === "gitlab.com" ? forHost : undefined;
}

/** The token that the user has for this project's host, if any. */
export async function findToken(
  project: ForgeProject,
  env: NodeJS.ProcessEnv,
): Promise<Token | undefined> {
  for (const source of project.tokenVariables) {
    const value = env[source]?.trim();
    if (value) return { value, source };
  }

  const value = await fromLogin(project, env);
  return value === undefined
    ? undefined
    : { value, source: project.kind === "github" ? "gh" : "glab" };
}

/**
 * glab's OAuth tokens last two hours, and it renews one only when it calls the API itself. Returns
 * the token that it has after such a call.
 */
export async function renewGlabToken(
  project: ForgeProject,
  env: NodeJS.ProcessEnv,
  timeoutMs: number,
): Promise<string | undefined> {
  await tokenPrintedBy("glab", ["auth", "status", "--hostname", project.host], env, timeoutMs);
  return fromLogin(project, env);
}

export function howToConnect({
  kind,
  host,
  apiRoot,
  tokenVariables: [variable],
}: ForgeProject): string {
  if (!apiRoot) {
    const settings =
      kind === "github" ? "GITHUB_API_URL" : "GITLAB_API_URL, CI_API_V4_URL or gitlab-host";
    return `Set ${settings} to an http or https address.`;
  }

  const program = kind === "github" ? "gh" : "glab";
  const login = `${program} auth login --hostname ${host}`;

  const githubToken = host.endsWith(".ghe.com") ? "GH_TOKEN" : "GH_ENTERPRISE_TOKEN";
  const hostAndToken =
    kind === "github"
      ? `GH_HOST=${host} and ${githubToken}`
      : `GITLAB_HOST=${host} and GITLAB_TOKEN`;
  const variables = variable ?? hostAndToken;

  return `To connect, set ${variables}, or run \`${login}\`. To keep issues in the repository instead, set \`vcs: local\`.`;
}
