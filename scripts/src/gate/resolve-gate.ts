import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { forwardSlashes } from "../text/slashes.ts";
import { detectStacks, offersCommands } from "./detect/detect-stacks.ts";
import type { Stack } from "./detect/project-files.ts";
import {
  type GatePlan,
  type PlannedCheck,
  STANDARD_KINDS,
  type StandardKind,
} from "./gate-plan.ts";
import { isStandardKind, type PolicyCheck } from "./policy/check-policy.ts";
import type { CheckInput } from "./policy/quality-gates.schema.ts";
import { type Policy, readPolicy } from "./policy/read-policy.ts";
import type { CheckKind } from "./types.ts";

/** Commands given with `--config`. */
export type GateOverrides = Partial<Record<StandardKind, string>>;

const DEFAULT_TIMEOUT_SECONDS = 900;
const DEFAULT_COMMANDS = { typecheck: "tsgo --noEmit", test: "pnpm test --run", lint: "pnpm lint" };

type CommandChoice = Pick<PlannedCheck, "name" | "kind" | "command" | "source" | "note">;

interface PlanInputs {
  root: string;
  policy: Policy;
  config: LoadedConfig;
  overrides: GateOverrides;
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

/**
 * One check for each stack that has a command of this kind, so that all of a mixed project is
 * checked. Make counts only if no other stack has one, since it mostly wraps another tool.
 */
function detectedChoices(kind: StandardKind, stacks: readonly Stack[]): CommandChoice[] {
  const choices: CommandChoice[] = [];
  for (const stack of stacks) {
    const command = stack.commands[kind];
    const isFirst = choices.length === 0;
    if (!command || (stack.name === "make" && !isFirst)) continue;

    const name = isFirst ? kind : `${stack.name}-${kind}`;
    choices.push(commandChoice(name, kind, command, "detected"));
  }
  return choices;
}

function standardChoices(
  kind: StandardKind,
  entry: CheckInput,
  inputs: PlanInputs,
): CommandChoice[] {
  const { root, policy, config, overrides } = inputs;
  const stated = [
    { source: "policy", command: entry.command },
    { source: "--config", command: overrides[kind] },
    { source: "session-config", command: configuredCommand(config, kind) },
  ].find(({ command }) => command?.trim());
  if (stated?.command) return [commandChoice(kind, kind, stated.command, stated.source)];

  const stacks = detectStacks(join(root, entry.cwd ?? ".")).filter(offersCommands);
  const found = detectedChoices(kind, stacks);
  if (found.length > 0) return found;

  const none = (source: string, note: string): CommandChoice[] => [
    { name: kind, kind, command: null, source, note },
  ];

  if (stacks.length > 0) {
    return none("detected", `No ${kind} command was found for ${stacks[0]?.manifest}.`);
  }
  if (policy.checks.some(({ name }) => !isStandardKind(name))) {
    return none("policy", "The policy names its own checks.");
  }

  return [commandChoice(kind, kind, DEFAULT_COMMANDS[kind], "default")];
}

const tidyPath = (path: string): string => posix.normalize(forwardSlashes(path));

function withOptions(
  choice: CommandChoice,
  entry: CheckInput,
  { root, policy }: PlanInputs,
): PlannedCheck {
  const cwd = tidyPath(entry.cwd ?? ".");
  const detect = entry.detect === undefined ? null : tidyPath(entry.detect);
  const isDetected =
    detect !== null && [".", cwd].some((folder) => existsSync(join(root, folder, detect)));

  return {
    ...choice,
    required: entry.required ?? null,
    cwd,
    awaits: isDetected ? null : detect,
    paths: entry.paths ?? [],
    needs: entry.needs ?? [],
    timeoutSeconds: entry.timeout ?? policy.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    results: entry.results === undefined ? null : tidyPath(entry.results),
  };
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
  const inputs = { root, policy, config, overrides };
  const named = policy.checks.filter(({ name }) => !isStandardKind(name));

  const standard = STANDARD_KINDS.flatMap((kind) => {
    const entry = policy.checks.find(({ name }) => name === kind) ?? {};
    return standardChoices(kind, entry, inputs)
      .filter((choice) => !named.some(({ name }) => name === choice.name))
      .map((choice) => withOptions(choice, entry, inputs));
  });

  const planNamed = (entry: PolicyCheck): PlannedCheck => {
    const { name, kind = "other", command = "none" } = entry;
    return withOptions(commandChoice(name, kind, command, "policy"), entry, inputs);
  };

  return {
    checks: [...standard, ...named.map(planNamed)],
    parallel: policy.parallel ?? null,
    scanExclude: policy.scan?.exclude ?? [],
    warnings: policy.warnings,
  };
}
