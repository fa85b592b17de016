// A receipt records that a check passed, so that it need not run again. Its file is named for a
// hash of what is known before the run: the files' content, the command and the tools. Inside is
// what could only be learned during or after it, which must still be so for the receipt to count.
import { existsSync } from "node:fs";
import { pluginVersion } from "../../process/plugin.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { keepNewest } from "../keep-newest.ts";
import type { ScanRequest } from "../scan/scan-added-lines.ts";
import type { CheckResult } from "../types.ts";
import { digest } from "./stamps.ts";

const VERSION = 1;
const RECEIPTS_KEPT = 1000;

export interface CheckReceipt {
  result: CheckResult;
  /** The parts that the check depends on; absent where it depends on the whole project. */
  uses?: string[];
  /** The environment variables that the project's code reads. */
  variables: string[];
  /** A hash of those parts' files and installs, and of those variables' values. */
  inputs: string;
  /** A hash of the ignored files that it may read. */
  ignored: string;
}

/** The path of the receipt with this key. It may not exist. */
export const receiptFile = (root: string, key: unknown): string =>
  statePath(root, "gate", "receipts", `${digest(key)}.txt`);

/** Creates the folder of receipts, and removes the oldest ones. */
export function makeRoomForReceipts(root: string): void {
  keepNewest(ensureStateDir(root, "gate", "receipts"), RECEIPTS_KEPT);
}

/**
 * The receipt for a scan that found nothing. Its key has the git trees, which cannot change, and
 * the Wavegate version, which decides the rules.
 */
export function scanReceipt(root: string, request: ScanRequest): { exists: boolean; keep(): void } {
  const file = receiptFile(root, [request, pluginVersion()]);
  return {
    exists: readRecord(file, VERSION) !== undefined,
    keep() {
      makeRoomForReceipts(root);
      writeRecord(file, VERSION, {});
    },
  };
}

export function readReceipt(file: string): CheckReceipt | undefined {
  const receipt = readRecord<Partial<CheckReceipt>>(file, VERSION);
  const { result, variables, inputs, ignored, uses } = receipt ?? {};
  if (result?.status !== "pass" || !Array.isArray(variables) || !inputs || !ignored)
    return undefined;

  const log = result.log && existsSync(result.log) ? result.log : null;
  return {
    result: { ...result, cached: true, durationMs: 0, log },
    uses,
    variables,
    inputs,
    ignored,
  };
}

export const writeReceipt = (file: string, receipt: CheckReceipt): void =>
  writeRecord(file, VERSION, receipt);
