import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadConfig } from "../config/load-config.ts";
import { whyCannotRun } from "../doctor/command-faults.ts";
import { detectStacks } from "../gate/detect/detect-stacks.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import { findRepoRoot } from "../store/layout.ts";
import { basics, rules, sessionCommandFile } from "./basics.ts";
import { applyChange, type Change, decideChange } from "./changes.ts";
import { forgeFiles } from "./forge-files.ts";
import { LOCK_FILE, type Lock, lockText, readLock } from "./lock.ts";
import { detectStyle } from "./style.ts";
import { missingKinds, withTools } from "./tools.ts";
import {
  type BootstrapProject,
  type BootstrapTier,
  type FileOutcome,
  TIERS,
  type Wish,
} from "./types.ts";

export interface BootstrapOptions {
  /** The tier that the project has, unless given; at first, fast. */
  tier?: BootstrapTier;
  upgrade?: boolean;
  dryRun?: boolean;
}

export interface Written {
  dry_run: boolean;
  files: FileOutcome[];
  next: string[];
}

export interface BootstrapReport extends Written {
  tier: BootstrapTier;
  stacks: string[];
  /** The gate's commands by check, as they are afterwards. */
  commands: Record<string, string | null>;
  warnings: string[];
}

function carryOut(root: string, changes: Change[], dryRun: boolean): Written {
  if (!dryRun) for (const change of changes) applyChange(root, change);
  const files = changes.map(({ path, action, reason }) => ({ path, action, reason }));
  return { dry_run: dryRun, files, next: changes.flatMap(({ next }) => next ?? []) };
}

/** The lock is rewritten only where it has news, so that a second run changes nothing. */
function lockWish(
  { root, stacks }: Pick<BootstrapProject, "root" | "stacks">,
  lock: Lock,
  tier: BootstrapTier | undefined,
  changes: Change[],
): Wish {
  const prints = changes.flatMap(({ path, fingerprint }) =>
    fingerprint ? [[path, fingerprint] as const] : [],
  );
  const highest = TIERS.findLast((name) => name === tier || name === lock.tier);
  const path = LOCK_FILE;
  if (highest === lock.tier && prints.every(([file, print]) => lock.files[file] === print)) {
    return { kind: "leave", path, reason: "It is up to date." };
  }

  const files = { ...lock.files, ...Object.fromEntries(prints) };
  const text = lockText({ ...lock, tier: highest, files }, stacks[0]?.name ?? null);
  return existsSync(join(root, path))
    ? { kind: "edit", path, bytes: Buffer.from(text) }
    : { kind: "new", path, text };
}

function advice({ root, checks }: BootstrapProject): string[] {
  const analyserLints = checks.some(({ command }) =>
    /^(?:dart|flutter) analyze\b/.test(command ?? ""),
  );
  const unchecked = missingKinds(checks).filter(
    (kind) => kind === "test" || (kind === "lint" && !analyserLints),
  );

  return [
    ...unchecked.map(
      (kind) =>
        `No ${kind} command was found. Set ${kind}-command in Session Config, to a command or to skip.`,
    ),
    ...(findRepoRoot(root)
      ? []
      : ["Sessions need a git repository: run git init and make a first commit."]),
  ];
}

/** The policy makes the project's checks required, so one that was skipped for a missing tool would start to fail. */
function missingTools({ root, checks }: BootstrapProject): string[] {
  return checks.flatMap(({ name, command, source, cwd }) =>
    (command && source !== "default" ? whyCannotRun(command, root, resolve(root, cwd)) : []).map(
      (fault) =>
        `The ${name} check cannot run: ${fault}. Fix that, since a required check fails until then.`,
    ),
  );
}

/** Sets a project up. Everything is decided before anything is written. */
export async function bootstrap(
  root: string,
  options: BootstrapOptions = {},
): Promise<BootstrapReport> {
  const { upgrade = false, dryRun = false } = options;
  const lock = readLock(root);
  const tier = options.tier ?? lock.tier ?? "fast";
  const config = loadConfig(root);
  const gate = resolveGate(root, config);
  const found: BootstrapProject = {
    root,
    config,
    stacks: detectStacks(root),
    checks: gate.checks,
    style: detectStyle(root),
  };

  const { project, wishes: tools } =
    tier === "fast" ? { project: found, wishes: [] } : withTools(found);
  const wishes = [
    ...basics(project),
    ...tools,
    ...(tier === "deep" ? await forgeFiles(project) : []),
  ];

  const situation = { root, style: project.style, upgrade, written: lock.files };
  const changes: Change[] = [];
  for (const wish of wishes) changes.push(await decideChange(wish, situation));
  changes.push(await decideChange(lockWish(project, lock, tier, changes), situation));

  const written = carryOut(root, changes, dryRun);
  return {
    tier,
    stacks: project.stacks.map(({ name }) => name),
    commands: Object.fromEntries(
      project.checks.map(({ name, command, source }) => [
        name,
        source === "default" ? null : command,
      ]),
    ),
    ...written,
    next: [...written.next, ...missingTools(found), ...advice(project)],
    warnings: [...config.warnings, ...gate.warnings],
  };
}

/** Writes the `/session` project command and nothing else. It reads no config, so a broken one does not stop it. */
export async function writeSessionCommand(root: string, dryRun = false): Promise<Written> {
  const change = await decideChange(sessionCommandFile(), {
    root,
    style: detectStyle(root),
    upgrade: false,
    written: {},
  });
  return carryOut(root, [change], dryRun);
}

/** Writes or renews the rules and nothing else. */
export async function syncRules(root: string, dryRun = false): Promise<Written> {
  const lock = readLock(root);
  const situation = { root, style: detectStyle(root), upgrade: true, written: lock.files };
  const change = await decideChange(rules(), situation);
  const locked = lockWish({ root, stacks: detectStacks(root) }, lock, lock.tier, [change]);
  return carryOut(root, [change, await decideChange(locked, situation)], dryRun);
}
