// A receipt records that a check passed, so that it need not run again. Its file is named for a
// hash of all that could change the result: the files' content, the command and the tools.
import { createHash } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pluginVersion } from "../../process/plugin.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { keepNewest } from "../keep-newest.ts";
import type { CheckJob } from "../prepare-jobs.ts";
import type { ScanRequest } from "../scan/scan-added-lines.ts";
import type { CheckResult } from "../types.ts";
import { toolchainOf } from "./toolchain.ts";

const VERSION = 1;
const RECEIPTS_KEPT = 200;

function fileFor(root: string, key: unknown): string {
  const hash = createHash("sha256").update(JSON.stringify(key)).digest("hex");
  return statePath(root, "gate", "receipts", `${hash}.txt`);
}

/** The path of the receipt for a job on this content with these tools. It may not exist. */
export function receiptFile(
  root: string,
  content: string,
  { check, command, narrowed, cwd, path }: CheckJob,
): string {
  // The planned command is part of the key too, since a narrowed run may fall back on it.
  const inputs = [
    content,
    check.kind,
    check.cwd,
    check.results,
    check.command,
    command,
    narrowed?.unmapped ?? [],
  ];
  return fileFor(root, [inputs, toolchainOf(command, root, cwd, path)]);
}

/**
 * The receipt for a scan that found nothing. Its key has the git trees, which cannot change, and
 * the Wavegate version, which decides the rules.
 */
export function scanReceipt(root: string, request: ScanRequest): { exists: boolean; keep(): void } {
  const file = fileFor(root, [request, pluginVersion()]);
  return {
    exists: readRecord(file, VERSION) !== undefined,
    keep() {
      keepNewest(ensureStateDir(root, "gate", "receipts"), RECEIPTS_KEPT);
      writeRecord(file, VERSION, {});
    },
  };
}

export function readReceipt(file: string): CheckResult | undefined {
  const result = readRecord<{ result?: CheckResult }>(file, VERSION)?.result;
  if (result?.status !== "pass") return undefined;

  return {
    ...result,
    cached: true,
    durationMs: 0,
    log: result.log && existsSync(result.log) ? result.log : null,
  };
}

/**
 * Writes a receipt for each new pass if `keep` is set. A failure always removes the receipt of an
 * earlier pass on the same content.
 */
export function settleReceipts(
  root: string,
  outcomes: { file: string; result: CheckResult }[],
  keep: boolean,
): void {
  const folder = ensureStateDir(root, join("gate", "receipts"));
  const failed = outcomes.filter(
    ({ result }) => result.status === "fail" && result.fault !== "interrupted",
  );
  for (const { file, result } of outcomes) {
    if (keep && result.status === "pass" && !result.cached) writeRecord(file, VERSION, { result });
  }

  for (const { file } of failed) rmSync(file, { force: true });
  keepNewest(folder, RECEIPTS_KEPT);
}
