import { Octokit } from "@octokit/rest";
import type { Transport } from "../http/transport.ts";
import { TrackerError } from "../tracker-error.ts";

export interface GithubRepo {
  octokit: Octokit;
  repo: { owner: string; repo: string };
}

const silent = (): void => {};

export function githubClient(
  transport: Transport,
  baseUrl: string,
  path: string,
  token: string,
): GithubRepo {
  const fetch = async (
    url: string,
    init: { method: string; headers: Record<string, string>; body?: string },
  ): Promise<Response> => {
    const { status, text, link } = await transport({ ...init, url: new URL(url) });
    const response = new Response(text || null, {
      status,
      headers: { "content-type": "application/json", link },
    });
    // Octokit's paginator reads `url`, which a constructed Response leaves empty.
    return Object.defineProperty(response, "url", { value: url });
  };

  const log = { debug: silent, info: silent, warn: silent, error: silent };
  const octokit = new Octokit({
    auth: token,
    baseUrl,
    userAgent: "wavegate",
    log,
    request: { fetch },
  });

  // Octokit wraps whatever its fetch throws, so unwrap our own errors.
  octokit.hook.error("request", (error) => {
    throw error.cause instanceof TrackerError ? error.cause : error;
  });

  const [owner = "", repo = ""] = path.split("/");
  return { octokit, repo: { owner, repo } };
}
