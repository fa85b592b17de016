import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadConfig } from "../config/load-config.ts";
import { whyCannotRun } from "../doctor/command-problems.ts";
import { detectChecks, stacksOf } from "../gate/detect-checks.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import { findRepoRoot } from "../store/layout.ts";
import { basicFiles, rulesFile, sessionCommandFile } from "./basics.ts";
import { applyChange, type Change, decideChange, UP_TO_DATE } from "./changes.ts";
import { forgeFiles } from "./forge-files.ts";
import { LOCK_FILE, type Lock, lockText, readLock } from "./lock.ts";
import { offerMeasures } from "./offer-measures.ts";
import { offerScreens } from "./offer-screens.ts";
import { detectStyle } from "./style.ts";
import { missingKinds, withTools } from "./tools.ts";
import {
  type BootstrapProject,
  type BootstrapTier,
  type FileOutcome,
  type FilePlan,
  TIERS,
} from "./types.ts";

export interface BootstrapOptions {
  /** Defaults to the tier in the project's lock, or `fast` on the first run. */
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

function applyAll(root: string, changes: Change[], dryRun: boolean): Written {
  if (!dryRun) for (const change of changes) applyChange(root, change);
  const files = changes.map(({ path, action, reason }) => ({ path, action, reason }));
  return { dry_run: dryRun, files, next: changes.flatMap(({ next }) => next ?? []) };
}

/**
 * The lock is rewritten only when its tier or a hash changes, so that a second run changes nothing.
 */
function lockPlan(
  { root, stacks }: Pick<BootstrapProject, "root" | "stacks">,
  lock: Lock,
  tier: BootstrapTier | undefined,
  changes: Change[],
): FilePlan {
  const files = { ...lock.files };
  for (const { path, fingerprint } of changes) {
    if (fingerprint) files[path] = fingerprint;
  }

  const highest = TIERS.findLast((name) => name === tier || name === lock.tier);
  const path = LOCK_FILE;
  const sameFiles = Object.keys(files).every((file) => files[file] === lock.files[file]);
  if (highest === lock.tier && sameFiles) {
    return { kind: "leave", path, reason: UP_TO_DATE };
  }

  const text = lockText({ ...lock, tier: highest, files }, stacks[0]?.name ?? null);
  return existsSync(join(root, path))
    ? { kind: "edit", path, bytes: Buffer.from(text) }
    : { kind: "new", path, text };
}

function nextSteps({ root, checks }: BootstrapProject): string[] {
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

/**
 * The policy makes the project's checks required, so one that was skipped for a missing tool would
 * start to fail.
 */
function missingTools({ root, checks }: BootstrapProject): string[] {
  const notes: string[] = [];

  for (const { name, command, source, cwd } of checks) {
    if (!command || source === "default") continue;
    for (const problem of whyCannotRun(command, root, resolve(root, cwd))) {
      notes.push(
        `The ${name} check cannot run: ${problem}. Fix that, since a required check fails until then.`,
      );
    }
  }
  return notes;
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
  const { parts } = detectChecks(root);
  const found: BootstrapProject = {
    root,
    config,
    stacks: stacksOf(parts),
    parts,
    checks: gate.checks,
    style: detectStyle(root),
  };

  const { project, plans: tools } =
    tier === "fast" ? { project: found, plans: [] } : withTools(found);
  const plans = [
    ...basicFiles(project),
    ...tools,
    ...(tier === "deep" ? await forgeFiles(project) : []),
  ];

  const context = { root, style: project.style, upgrade, written: lock.files };
  const changes: Change[] = [];
  for (const plan of plans) changes.push(await decideChange(plan, context));
  changes.push(await decideChange(lockPlan(project, lock, tier, changes), context));

  const written = applyAll(root, changes, dryRun);
  return {
    tier,
    stacks: [...new Set(project.stacks.map(({ name }) => name))],
    commands: Object.fromEntries(
      project.checks
        .filter(({ computed }) => !computed)
        .map(({ name, command, source }) => [name, source === "default" ? null : command]),
    ),
    ...written,
    next: [
      ...written.next,
      ...missingTools(found),
      ...nextSteps(project),
      ...offerMeasures(project),
      ...offerScreens(found),
    ],
    warnings: [...config.warnings, ...gate.warnings],
  };
}

/**
 * Writes the `/session` project command and nothing else. It reads no config, so a broken one does
 * not stop it.
 */
export async function writeSessionCommand(root: string, dryRun = false): Promise<Written> {
  const change = await decideChange(sessionCommandFile(), {
    root,
    style: detectStyle(root),
    upgrade: false,
    written: {},
  });
  return applyAll(root, [change], dryRun);
}

/** Writes or renews the rules and nothing else. */
export async function syncRules(root: string, dryRun = false): Promise<Written> {
  const lock = readLock(root);
  const context = { root, style: detectStyle(root), upgrade: true, written: lock.files };
  const change = await decideChange(rulesFile(), context);
  const locked = lockPlan({ root, stacks: stacksOf(detectChecks(root).parts) }, lock, lock.tier, [
    change,
  ]);
  return applyAll(root, [change, await decideChange(locked, context)], dryRun);
}
