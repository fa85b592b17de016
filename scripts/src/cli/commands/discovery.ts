import type { Command } from "commander";
import { loadConfig } from "../../config/load-config.ts";
import { renderDiscovery } from "../../discovery/render-discovery.ts";
import { runDiscovery } from "../../discovery/run-discovery.ts";
import type { Triaged } from "../../discovery/triage.ts";
import { type HarnessCheck, SCOPES } from "../../discovery/types.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { type Outcome, respond } from "../output.ts";

const loadTriage = (): Promise<typeof import("../../discovery/triage.ts")> =>
  import("../../discovery/triage.ts");

async function checkHarness(root: string): Promise<HarnessCheck[]> {
  const doctor = await import("../../doctor/audit-harness.ts");
  const { categories } = await doctor.checkHarness(root);
  return categories.flatMap(({ checks }) => checks);
}

function triageOutcome(results: Triaged[]): Outcome {
  return {
    data: { results },
    text: () => results.map(({ fingerprint, message }) => `${fingerprint}  ${message}`).join("\n"),
    exitCode: results.some(({ status }) => status === "refused") ? 2 : 0,
  };
}

export function register(program: Command): void {
  const discovery = program
    .command("discovery")
    .description("find what needs attention in the project")
    .argument("[scope...]", `${SCOPES.join(", ")}, or a probe's name (default: discovery-probes)`)
    .option("--offline", "leave out the probes that ask a registry or a tracker")
    .action(
      respond(async (scope: string[], { offline }: { offline?: boolean }) => {
        const root = findProjectRoot(process.cwd());
        const data = await runDiscovery(root, loadConfig(root).values, {
          scope,
          offline,
          checkHarness,
        });
        return { data, text: () => renderDiscovery(data) };
      }),
    );

  discovery
    .command("dismiss")
    .description("keep findings from coming back")
    .argument("<fingerprint...>")
    .option("--reason <text>", "why, for the record")
    .action(
      respond(async (fingerprints: string[], { reason }: { reason?: string }) => {
        const { dismissFindings } = await loadTriage();
        return triageOutcome(dismissFindings(findProjectRoot(process.cwd()), fingerprints, reason));
      }),
    );

  discovery
    .command("file")
    .description("make an issue of each finding")
    .argument("<fingerprint...>")
    .action(
      respond(async (fingerprints: string[]) => {
        const root = findProjectRoot(process.cwd());
        const { fileFindings } = await loadTriage();
        return triageOutcome(await fileFindings(root, loadConfig(root).values, fingerprints));
      }),
    );
}
