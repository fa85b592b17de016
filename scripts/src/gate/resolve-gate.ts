import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { forwardSlashes } from "../text/slashes.ts";
import { planComputed } from "./computed-kinds.ts";
import { detectStacks, offersCommands } from "./detect/detect-stacks.ts";
import { type Detection, detectChecks } from "./detect-checks.ts";
import {
  type GatePlan,
  isDetected,
  type PlannedCheck,
  STANDARD_KINDS,
  type StandardKind,
} from "./gate-plan.ts";
import type { DetectedCheck } from "./parts/detected-check.ts";
import { ownChecks } from "./parts/part-checks.ts";
import { displacedParts, idleCompilerWarnings } from "./plan-gaps.ts";
import { isStandardKind, type PolicyCheck } from "./policy/check-policy.ts";
import type { CheckInput } from "./policy/quality-gates.schema.ts";
import { type Policy, readPolicy } from "./policy/read-policy.ts";
import { checksNamed, withNeeds } from "./select-checks.ts";
import type { CheckKind } from "./types.ts";

/** Commands given with `--config`. */
export type GateOverrides = Partial<Record<StandardKind, string>>;

const DEFAULT_TIMEOUT_SECONDS = 900;
const DEFAULT_COMMANDS = { typecheck: "tsgo --noEmit", test: "pnpm test --run", lint: "pnpm lint" };

type CommandChoice = Pick<PlannedCheck, "name" | "kind" | "command" | "source" | "note"> &
  Partial<Pick<DetectedCheck, "cwd" | "needs" | "env" | "why" | "isAdvisory">>;

interface PlanInputs {
  root: string;
  policy: Policy;
  config: LoadedConfig;
  overrides: GateOverrides;
  detection: Detection;
}

function commandChoice(
  name: string,
  kind: CheckKind,
  command: string,
  source: string,
): CommandChoice {
  if (/^(skip|none)$/i.test(command.trim())) {
    return { name, kind, source, command: null, note: "Switched off." };
  }
  return { name, kind, source, command, note: null };
}

/** The command that Session Config sets; undefined if it only has the default. */
export function configuredCommand(
  { values, sources }: LoadedConfig,
  kind: StandardKind,
): string | undefined {
  const key = `${kind}-command` as const;
  return key in sources ? (values[key] ?? "none") : undefined;
}

function detectedChoice({ stack, isGuess, ...check }: DetectedCheck): CommandChoice {
  return { ...check, note: null };
}

/** The detected checks of a kind, for the whole project or for the folder that the policy names. */
function detectedChoices(
  kind: StandardKind,
  entry: CheckInput,
  inputs: PlanInputs,
): CommandChoice[] {
  const path = tidyPath(entry.cwd ?? ".");
  if (path === ".")
    return inputs.detection.checks.filter((check) => check.kind === kind).map(detectedChoice);

  const part = {
    path: ".",
    stacks: detectStacks(join(inputs.root, path)),
    isMember: false,
    files: [],
  };
  return ownChecks(join(inputs.root, path), part, kind).map((check) => ({
    ...detectedChoice(check),
    cwd: path,
  }));
}

function standardChoices(
  kind: StandardKind,
  entry: CheckInput,
  inputs: PlanInputs,
): CommandChoice[] {
  const { root, policy, config, overrides, detection } = inputs;
  const stated = [
    { source: "policy", command: entry.command },
    { source: "--config", command: overrides[kind] },
    { source: "session-config", command: configuredCommand(config, kind) },
  ].find(({ command }) => command?.trim());
  const found = detectedChoices(kind, entry, inputs);
  if (stated?.command) {
    // The same command needs the same build and variables, whoever names it.
    const { needs, env } =
      found.find(({ name, command }) => name === kind && command === stated.command) ?? {};
    return [
      { ...commandChoice(kind, kind, stated.command, stated.source), needs, ...(env && { env }) },
    ];
  }
  if (found.length > 0) return found;

  const stacks = detectStacks(join(root, entry.cwd ?? ".")).filter(offersCommands);
  const none = (source: string, note: string): CommandChoice[] => [
    { name: kind, kind, command: null, source, note },
  ];

  if (stacks.length > 0) {
    return none("detected", `No ${kind} command was found for ${stacks[0]?.manifest}.`);
  }
  if (detection.checks.length > 0)
    return none("detected", `No ${kind} command was found in any part.`);
  const hasComputed = Object.keys(policy.computed).length > 0;
  if (hasComputed || policy.checks.some(({ name }) => !isStandardKind(name))) {
    return none("policy", "The policy names its own checks.");
  }

  return [commandChoice(kind, kind, DEFAULT_COMMANDS[kind], "default")];
}

const tidyPath = (path: string): string => posix.normalize(forwardSlashes(path));

/** A policy that has its own check of a kind in a part has said how that part is checked. */
function takesOver(own: PolicyCheck, { kind, cwd = "." }: CommandChoice): boolean {
  return cwd !== "." && own.kind === kind && tidyPath(own.cwd ?? ".").replace(/\/$/, "") === cwd;
}

function withOptions(
  { isAdvisory, ...choice }: CommandChoice,
  entry: CheckInput,
  { root, policy }: PlanInputs,
): PlannedCheck {
  const cwd = choice.cwd ?? tidyPath(entry.cwd ?? ".");
  const detect = entry.detect === undefined ? null : tidyPath(entry.detect);
  const isDetected =
    detect !== null && [".", cwd].some((folder) => existsSync(join(root, folder, detect)));

  return {
    ...choice,
    required: entry.required ?? (isAdvisory ? false : null),
    cwd,
    awaits: isDetected ? null : detect,
    paths: entry.paths ?? [],
    needs: [...(entry.needs ?? []), ...(choice.needs ?? [])],
    timeoutSeconds: entry.timeout ?? policy.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    results: entry.results === undefined ? null : tidyPath(entry.results),
  };
}

/**
 * Builds that CI runs are planned where a check needs them. One that nothing needs is a check in its
 * own right, unless the project has chosen its commands itself.
 */
function detectedBuilds(others: readonly PlannedCheck[], inputs: PlanInputs): PlannedCheck[] {
  const builds = inputs.detection.checks.filter(({ kind }) => kind === "other");
  const isUnconfigured = others.every(isDetected);
  const wanted = new Set(others.flatMap(({ needs }) => needs));
  for (const need of wanted) {
    for (const name of builds.find((build) => build.name === need)?.needs ?? []) wanted.add(name);
  }

  return builds
    .filter(
      ({ name }) =>
        (isUnconfigured || wanted.has(name)) && !others.some((other) => other.name === name),
    )
    .map((build) => withOptions(detectedChoice(build), {}, inputs));
}

/**
 * A policy's `needs: ["test"]` waits for the tests of every part. An order from CI gives way where
 * the policy asks for the opposite one.
 */
function withResolvedNeeds(
  checks: readonly PlannedCheck[],
  { policy }: PlanInputs,
): PlannedCheck[] {
  const resolved = checks.map((check) => ({
    ...check,
    needs: check.needs.flatMap((need) => checksNamed(checks, need).map(({ name }) => name)),
  }));

  for (const check of resolved) {
    const asked =
      policy.checks.find(({ name }) => name === check.name || name === check.kind)?.needs ?? [];
    const leadsBack = (need: string): boolean =>
      withNeeds(resolved, checksNamed(resolved, need)).has(check);
    check.needs = [...new Set(check.needs)].filter(
      (need) => asked.includes(need) || !leadsBack(need),
    );
  }
  return resolved;
}

/**
 * Decides each check's command, from the first of these that has one: the policy, `--config`,
 * Session Config, detection, the defaults.
 */
export function resolveGate(
  root: string,
  config: LoadedConfig,
  overrides: GateOverrides = {},
): GatePlan {
  const policy = readPolicy(root);
  const detection = detectChecks(root);
  const inputs = { root, policy, config, overrides, detection };
  const named = policy.checks.filter(({ name }) => !isStandardKind(name));

  const standard = STANDARD_KINDS.flatMap((kind) => {
    const entry = policy.checks.find(({ name }) => name === kind) ?? {};
    return standardChoices(kind, entry, inputs)
      .filter((choice) => !named.some((own) => own.name === choice.name || takesOver(own, choice)))
      .map((choice) => withOptions(choice, entry, inputs));
  });

  const planNamed = (entry: PolicyCheck): PlannedCheck => {
    const { name, kind = "other", command = "none" } = entry;
    return withOptions(commandChoice(name, kind, command, "policy"), entry, inputs);
  };

  const chosen = [...standard, ...named.map(planNamed)];
  const commands = [...chosen, ...detectedBuilds(chosen, inputs)];
  const computed = planComputed(
    policy.computed,
    commands,
    policy.timeout ?? DEFAULT_TIMEOUT_SECONDS,
  );
  const checks = withResolvedNeeds([...commands, ...computed], inputs);
  const isConfigured = (path: string): boolean =>
    named.some(({ cwd }) => tidyPath(cwd ?? "") === path);

  return {
    checks,
    parts: detection.parts.map(({ path }) => path).filter((path) => path !== "."),
    unchecked: [
      ...detection.unchecked.filter(({ path }) => !isConfigured(path)),
      ...displacedParts(checks, inputs),
    ],
    passedOver: detection.passedOver,
    parallel: policy.parallel ?? null,
    scanExclude: policy.scan?.exclude ?? [],
    warnings: [...policy.warnings, ...idleCompilerWarnings(checks, root)],
  };
}
