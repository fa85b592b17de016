import { resolve } from "node:path";
import { z } from "zod";
import { loadConfig } from "../config/load-config.ts";
import { findGateRoot } from "../gate/find-gate-root.ts";
import { gateJson } from "../gate/reports/gate-json.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import type { GateProgress } from "../gate/run-checks.ts";
import { runGate } from "../gate/run-gate.ts";
import { relativePosix } from "../text/slashes.ts";
import { defineTool, RECORDS } from "./tool.ts";

function describeProgress(event: GateProgress): string {
  if (event.type === "planned") return `Checks: ${event.names.join(", ")}`;
  return event.type === "started"
    ? `${event.name} started`
    : `${event.result.name}: ${event.result.status}`;
}

/** The tool accepts no command to run, so a user who allows it has not allowed a shell. */
export const gateTool = defineTool(
  {
    name: "gate",
    description:
      "Runs the project's typecheck, tests and lint. A failed check is a result, with `passed` false.",
    annotations: { ...RECORDS, idempotentHint: true },
  },
  {
    variant: z.enum(["baseline", "incremental", "full-gate", "per-file"]).default("full-gate"),
    files: z
      .array(z.string())
      .default([])
      .describe("The files to test in an incremental or per-file run."),
    only: z.array(z.string()).min(1).optional().describe("The names of the checks to run."),
    since: z.string().optional().describe("The commit that changes are measured from."),
    cache: z
      .boolean()
      .default(true)
      .describe("False repeats checks that have passed on this content."),
  },
  async ({ files: named, since, ...choice }, { cwd, signal, progress }) => {
    const root = findGateRoot(cwd);
    const config = loadConfig(root);
    const plan = resolveGate(root, config);
    const files = named.map((file) => relativePosix(root, resolve(cwd, file)) || ".");
    const onProgress = (event: GateProgress): void => progress(describeProgress(event));
    const run = await runGate({
      ...choice,
      root,
      plan,
      files,
      since: since || undefined,
      signal,
      onProgress,
    });

    return { ...gateJson(run), warnings: [...new Set([...config.warnings, ...plan.warnings])] };
  },
);
