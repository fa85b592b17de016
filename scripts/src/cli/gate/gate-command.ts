import { existsSync, realpathSync } from "node:fs";
import { constants } from "node:os";
import { isAbsolute, resolve } from "node:path";
import { loadConfig } from "../../config/load-config.ts";
import { findGateRoot } from "../../gate/find-gate-root.ts";
import { readOverrides } from "../../gate/read-overrides.ts";
import { gateJson } from "../../gate/reports/gate-json.ts";
import { resolveGate } from "../../gate/resolve-gate.ts";
import { type GateOptions, runGate } from "../../gate/run-gate.ts";
import type { GateRun, Variant } from "../../gate/types.ts";
import { ENDING_SIGNALS } from "../../process/end-with-us.ts";
import { relativePosix } from "../../text/slashes.ts";
import { type Outcome, printWarning } from "../output.ts";
import { gateText } from "./gate-text.ts";
import { type ReportFlags, writeReports } from "./write-reports.ts";

export interface GateFlags extends ReportFlags {
  variant: Variant;
  config?: string;
  files?: string[];
  file?: string[];
  sessionStartRef?: string;
  since?: string;
  only?: string[];
  strict?: boolean;
  explain?: boolean;
  cache: boolean;
}

/**
 * The named files, relative to the root. People give paths from the current folder and scripts from
 * the root, so the current folder is tried first.
 */
function namedFiles(root: string, { files = [], file = [] }: GateFlags): string[] {
  const listed = files.flatMap((list) => list.split(",")).map((name) => name.trim());
  const paths = [...listed, ...file].filter(Boolean).map((name) => {
    if (isAbsolute(name) && existsSync(name)) return realpathSync.native(name);
    return existsSync(name) ? resolve(name) : resolve(root, name);
  });
  return [...new Set(paths.map((path) => relativePosix(root, path) || "."))];
}

/**
 * The first signal ends the checks but lets the run finish, so that secrets in its logs are still
 * masked. A second signal exits at once.
 */
export async function runUntilSignal(
  options: GateOptions,
): Promise<{ run: GateRun; signal?: NodeJS.Signals }> {
  const controller = new AbortController();

  const stop = (signal: NodeJS.Signals): void => {
    if (controller.signal.aborted) process.exit(exitCodeOf(signal));
    controller.abort(signal);
  };

  const isTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  const progress = isTerminal
    ? (await import("./live-progress.ts")).liveProgress(process.stderr)
    : undefined;
  for (const signal of ENDING_SIGNALS) process.on(signal, stop);

  try {
    const run = await runGate({
      ...options,
      signal: controller.signal,
      onProgress: progress?.show,
    });
    return { run, signal: controller.signal.reason };
  } finally {
    // If part of the run threw, other checks may still be running.
    controller.abort();
    progress?.clear();
    for (const signal of ENDING_SIGNALS) process.off(signal, stop);
  }
}

export const exitCodeOf = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/**
 * Prints the table's notes as warnings, so that they also show in a CI log, which gets only JSON.
 */
function warnOfGaps({ checks, notes }: GateRun): void {
  for (const { name, fault, note } of checks) if (fault) printWarning(`${name}: ${note}`);
  notes.forEach(printWarning);
}

export async function gateCommand(flags: GateFlags): Promise<Outcome> {
  const { variant, only, cache, strict } = flags;
  const root = findGateRoot(process.cwd());
  const overrides = readOverrides(flags.config ?? "", process.cwd());
  const config = loadConfig(root);
  const plan = resolveGate(root, config, overrides.commands);
  for (const warning of new Set([...config.warnings, ...overrides.warnings, ...plan.warnings])) {
    printWarning(warning);
  }

  // An unset variable in a CI file arrives as an empty ref.
  if ((flags.since ?? flags.sessionStartRef) === "") {
    const flag = flags.since === "" ? "--since" : "--session-start-ref";
    printWarning(`${flag} is empty, so the gate runs as if none was given.`);
  }

  const since = flags.since || flags.sessionStartRef || undefined;
  const files = namedFiles(root, flags);
  if (flags.explain) {
    const { explainGate } = await import("../../gate/explain-gate.ts");
    const { explainText } = await import("./explain-text.ts");
    const narrows = files.length > 0 && (variant === "incremental" || variant === "per-file");
    const focus = narrows ? { files, named: true, narrows } : undefined;
    const data = await explainGate(root, plan, { variant, only }, focus);
    return { data, text: () => explainText(data) };
  }

  const { run, signal } = await runUntilSignal({ root, plan, variant, only, cache, since, files });
  if (!process.stdout.isTTY) warnOfGaps(run);
  await writeReports(root, run, flags);

  const blocks = !run.passed && (strict || variant === "full-gate");
  let exitCode = blocks ? 2 : 0;
  if (signal) exitCode = exitCodeOf(signal);

  return { data: gateJson(run), text: () => gateText(run), exitCode };
}
