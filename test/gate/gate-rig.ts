import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { type GateOptions, runGate } from "../../scripts/src/gate/run-gate.ts";
import { makeRepo } from "../support/repo.ts";
import { type Files, scratchDir } from "../support/scratch.ts";

export const POLICY = ".orchestrator/policy/quality-gates.json";

export function setEnv(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Puts shell scripts on PATH under these names, and returns their folder. */
export function installTools(tools: Record<string, string>) {
  const bin = scratchDir(
    Object.fromEntries(Object.entries(tools).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`])),
  );
  for (const name of Object.keys(tools)) chmodSync(join(bin, name), 0o755);
  setEnv("PATH", `${bin}${delimiter}${process.env.PATH}`);
  return bin;
}

export function gateIn(root: string, options: Partial<GateOptions> = {}) {
  return runGate({
    root,
    plan: resolveGate(root, loadConfig(root)),
    variant: "full-gate",
    ...options,
  });
}

/**
 * A repository with this policy, outside CI. Commands may append to "$TRACE", which lies outside
 * it.
 */
export function gateRepo(policy: { commands?: object; [key: string]: unknown }, files: Files = {}) {
  const commands = { typecheck: "skip", test: "skip", lint: "skip", ...policy.commands };
  return detectedRepo({ [POLICY]: JSON.stringify({ ...policy, commands }), ...files });
}

/** Like `gateRepo`, with no policy. */
export function detectedRepo(files: Files) {
  const repo = makeRepo(files);
  const trace = join(scratchDir(), "trace");
  setEnv("CI", "");
  setEnv("TRACE", trace);

  return {
    ...repo,
    gate: (options: Partial<GateOptions> = {}) => gateIn(repo.root, options),
    trace: () => (existsSync(trace) ? readFileSync(trace, "utf8").trimEnd().split("\n") : []),
  };
}

export const byName = (run: Awaited<ReturnType<typeof runGate>>) =>
  Object.fromEntries(run.checks.map((check) => [check.name, check]));
