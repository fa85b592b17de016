import type { SessionConfig } from "../../config/session-config.ts";
import { checkEndpoint, type EndpointHealth } from "./check-endpoint.ts";
import { checkRepo, type RepoHealth } from "./check-repo.ts";

export interface Ecosystem {
  endpoints: EndpointHealth[];
  repos: RepoHealth[];
}

/**
 * The health of the configured endpoints and related repositories, all checked in parallel.
 * Undefined unless `ecosystem-health` is on. It never throws.
 */
export async function readEcosystem(
  root: string,
  config: SessionConfig,
  timeoutMs = 3000,
): Promise<Ecosystem | undefined> {
  if (!config["ecosystem-health"]) return undefined;

  const [endpoints, repos] = await Promise.all([
    Promise.all(
      (config["health-endpoints"] ?? []).map((endpoint) => checkEndpoint(endpoint, timeoutMs)),
    ),
    Promise.all((config["cross-repos"] ?? []).map((entry) => checkRepo(root, entry, timeoutMs))),
  ]);

  return { endpoints, repos };
}
