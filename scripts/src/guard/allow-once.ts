import { existsSync, unlinkSync } from "node:fs";
import { isMissing } from "../store/files.ts";
import { appendJsonLines, readRecord, writeRecord } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import type { GuardVerdict, Objection } from "./types.ts";

export const ALLOWANCES_FOLDER = "allowances";

const VERSION = 1;
const LIFETIME_MS = 10 * 60_000;

export interface Allowance {
  rule: string;
  expires: string;
  /** The one command that it is for. Without it, any call that breaks the rule may use it. */
  command?: string;
}

function allowanceFile(root: string, rule: string): string {
  const name = rule.replace(/[^a-z0-9-]/g, (character) => `_${character.charCodeAt(0)}_`);
  return statePath(root, ALLOWANCES_FOLDER, `${name.slice(0, 200)}.txt`);
}

function log(
  root: string,
  event: "granted" | "spent" | "expired",
  rule: string,
  now: number,
): void {
  const entry = { v: VERSION, at: new Date(now).toISOString(), event, rule };
  appendJsonLines(statePath(root, ALLOWANCES_FOLDER, "log.jsonl"), [entry]);
}

/** Lets one tool call that breaks `rule` through, if it comes within ten minutes. */
export function grantAllowance(
  root: string,
  rule: string,
  now = Date.now(),
  command?: string,
): Allowance {
  const allowance = {
    rule,
    expires: new Date(now + LIFETIME_MS).toISOString(),
    command: command?.trim(),
  };
  ensureStateDir(root, ALLOWANCES_FOLDER);
  writeRecord(allowanceFile(root, rule), VERSION, allowance);
  log(root, "granted", rule, now);
  return allowance;
}

/**
 * Uses up the allowance for a rule. If several calls race for it, the one that deletes its file
 * wins.
 */
export function spendAllowance(root: string, rule: string, now = Date.now()): boolean {
  const file = allowanceFile(root, rule);
  const allowance = readRecord<Allowance>(file, VERSION);
  if (!allowance) return false;

  try {
    unlinkSync(file);
  } catch (cause) {
    if (isMissing(cause)) return false;
    throw cause;
  }

  const isLive = now < Date.parse(allowance.expires);
  log(root, isLive ? "spent" : "expired", rule, now);
  return isLive;
}

function covers(root: string, rule: string, command: string | undefined): boolean {
  const file = allowanceFile(root, rule);
  const allowance = existsSync(file) ? readRecord<Allowance>(file, VERSION) : undefined;
  return allowance !== undefined && [undefined, command?.trim()].includes(allowance.command);
}

/**
 * The verdict once allowances are applied. A call that breaks several rules needs an allowance for
 * each, and none is spent until all of them exist.
 */
export function afterAllowances(
  root: string,
  objection: Objection,
  command?: string,
): GuardVerdict {
  const all = [objection, ...(objection.others ?? [])];
  const blocking = all.filter(({ decision }) => decision !== "warn");
  const uncovered =
    blocking.find(({ rule }) => !covers(root, rule, command)) ??
    blocking.find(({ rule }) => !spendAllowance(root, rule));
  return uncovered ?? all.find(({ decision }) => decision === "warn") ?? { decision: "allow" };
}
