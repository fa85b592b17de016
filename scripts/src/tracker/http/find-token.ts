import { tmpdir } from "node:os";
import { capture } from "../../process/capture.ts";
import { type ForgeProject, TOKEN_VARIABLES } from "../remote/locate-project.ts";

const LOGIN_WAIT_MS = 1500;

/** By default both programs look for updates and report their use, which the user did not ask of them here. */
const NO_CALLS_HOME = {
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

async function ask(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  // Both programs would hand a token from the environment to any host, and glab reads settings from the repository.
  const withoutTokens = {
    ...env,
    ...Object.fromEntries(TOKEN_VARIABLES.map((name) => [name, undefined])),
  };
  const options = {
    cwd: tmpdir(),
    env: { ...withoutTokens, ...NO_CALLS_HOME },
    timeoutMs: LOGIN_WAIT_MS,
  };

  const answer = await capture(program, args, options).catch(() => undefined);
  const text = answer?.exitCode === 0 ? answer.stdout.toString().trim() : "";
  return /^\S+$/.test(text) ? text : undefined;
}

async function fromLogin(
  { kind, host }: ForgeProject,
  env: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  if (kind === "github") return ask("gh", ["auth", "token", "--hostname", host], env);

  const [forHost, forAnyHost] = await Promise.all(
    [host, "no-login.invalid"].map((name) =>
      ask("glab", ["config", "get", "token", "--host", name], env),
    ),
  );

  // glab falls back to a token that is stored for no host in particular. That one is for gitlab.com.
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

  const login = `${kind === "github" ? "gh" : "glab"} auth login --hostname ${host}`;
  const github = `GH_HOST=${host} and ${host.endsWith(".ghe.com") ? "GH_TOKEN" : "GH_ENTERPRISE_TOKEN"}`;
  const variables =
    variable ?? (kind === "github" ? github : `GITLAB_HOST=${host} and GITLAB_TOKEN`);
  return `To connect, set ${variables}, or run \`${login}\`. To keep issues in the repository instead, set \`vcs: local\`.`;
}
