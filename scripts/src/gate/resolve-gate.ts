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
import { isStandard, type PolicyCheck } from "./policy/check-policy.ts";
import type { CheckInput } from "./policy/quality-gates.schema.ts";
import { type Policy, readPolicy } from "./policy/read-policy.ts";
import type { CheckKind } from "./types.ts";

export type { GatePlan };

/** Commands given with `--config`. */
export type GateOverrides = Partial<Record<StandardKind, string>>;

const DEFAULT_TIMEOUT_SECONDS = 900;
const DEFAULT_COMMANDS = { typecheck: "tsgo --noEmit", test: "pnpm test --run", lint: "pnpm lint" };

type Choice = Pick<PlannedCheck, "name" | "kind" | "command" | "source" | "note">;

interface Inputs {
  root: string;
  policy: Policy;
  config: LoadedConfig;
  overrides: GateOverrides;
}

function choose(name: string, kind: CheckKind, command: string, source: string): Choice {
  const isOff = /^(skip|none)$/i.test(command.trim());
  return {
    name,
    kind,
    source,
    command: isOff ? null : command,
    note: isOff ? "Switched off." : null,
  };
}

export function configuredCommand(
  { values, sources }: LoadedConfig,
  kind: StandardKind,
): string | undefined {
  const key = `${kind}-command` as const;
  return key in sources ? (values[key] ?? "none") : undefined;
}

/** Each stack that has this kind of check gives one, so that no half of a mixed project goes unchecked. */
function detected(kind: StandardKind, stacks: readonly Stack[]): Choice[] {
  return stacks
    .flatMap(({ name, commands: { [kind]: command } }) => (command ? { name, command } : []))
    .filter(({ name }, at) => at === 0 || name !== "make")
    .map(({ name, command }, at) =>
      choose(at === 0 ? kind : `${name}-${kind}`, kind, command, "detected"),
    );
}

function standardChoices(kind: StandardKind, entry: CheckInput, inputs: Inputs): Choice[] {
  const { root, policy, config, overrides } = inputs;
  const stated = [
    { source: "policy", command: entry.command },
    { source: "--config", command: overrides[kind] },
    { source: "session-config", command: configuredCommand(config, kind) },
  ].find(({ command }) => command?.trim());
  if (stated?.command) return [choose(kind, kind, stated.command, stated.source)];

  const stacks = detectStacks(join(root, entry.cwd ?? ".")).filter(offersCommands);
  const found = detected(kind, stacks);
  if (found.length > 0) return found;

  const none = (source: string, note: string): Choice[] => [
    { name: kind, kind, command: null, source, note },
  ];

  if (stacks.length > 0) {
    return none("detected", `No ${kind} command was found for ${stacks[0]?.manifest}.`);
  }
  if (policy.checks.some(({ name }) => !isStandard(name))) {
    return none("policy", "The policy names its own checks.");
  }

  return [choose(kind, kind, DEFAULT_COMMANDS[kind], "default")];
}

const tidyPath = (path: string): string => posix.normalize(forwardSlashes(path));

function withOptions(choice: Choice, entry: CheckInput, { root, policy }: Inputs): PlannedCheck {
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

/** Decides each check's command: the policy, then `--config`, then Session Config, then detection, then the defaults. */
export function resolveGate(
  root: string,
  config: LoadedConfig,
  overrides: GateOverrides = {},
): GatePlan {
  const policy = readPolicy(root);
  const inputs = { root, policy, config, overrides };
  const named = policy.checks.filter(({ name }) => !isStandard(name));
  const standard = STANDARD_KINDS.flatMap((kind) => {
    const entry = policy.checks.find(({ name }) => name === kind) ?? {};
    return standardChoices(kind, entry, inputs)
      .filter((choice) => !named.some(({ name }) => name === choice.name))
      .map((choice) => withOptions(choice, entry, inputs));
  });

  const planNamed = (entry: PolicyCheck): PlannedCheck =>
    withOptions(
      choose(entry.name, entry.kind ?? "other", entry.command ?? "none", "policy"),
      entry,
      inputs,
    );

  return {
    checks: [...standard, ...named.map(planNamed)],
    parallel: policy.parallel ?? null,
    scanExclude: policy.scan?.exclude ?? [],
    warnings: policy.warnings,
  };
}
