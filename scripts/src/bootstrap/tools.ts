import { type PlannedCheck, STANDARD_KINDS, type StandardKind } from "../gate/gate-plan.ts";
import { nodeTools } from "./node-tools.ts";
import { pythonTools } from "./python-tools.ts";
import type { BootstrapProject, FilePlan, ToolSetUp } from "./types.ts";

const SET_UPS: Record<string, (project: BootstrapProject, missing: StandardKind[]) => ToolSetUp> = {
  node: nodeTools,
  python: pythonTools,
};

/** The kinds that nothing checks, and that the user has not switched off. */
export function missingKinds(checks: PlannedCheck[]): StandardKind[] {
  const isUnset = ({ source, command }: PlannedCheck): boolean =>
    source === "default" || (source === "detected" && !command);
  return STANDARD_KINDS.filter((kind) =>
    checks.filter((check) => check.kind === kind).every(isUnset),
  );
}

/**
 * Whether the detected commands can be written into the project's settings. A command there stands
 * for its whole kind, so it would hide the checks of other parts and those that CI adds.
 */
export function canStateCommands(checks: readonly PlannedCheck[]): boolean {
  return checks.every(
    ({ cwd, source, required }) => cwd === "." && source !== "ci" && required !== false,
  );
}

/**
 * The standard tier: a test and lint set-up for the main stack, and the project as it will then be.
 */
export function withTools(project: BootstrapProject): {
  plans: FilePlan[];
  project: BootstrapProject;
} {
  const { parts, checks } = project;
  const stacks = parts[0]?.stacks ?? [];
  const main = stacks.find(({ name, commands }) => commands.test && name !== "make") ?? stacks[0];
  const missing = missingKinds(checks);
  const tools = SET_UPS[main?.name ?? ""]?.(project, missing);
  if (!tools) return { plans: [], project };

  const after = checks.map((check) => {
    const kind = missing.find((name) => name === check.name);
    return kind ? { ...check, source: "detected", command: tools.commands[kind] ?? null } : check;
  });
  return { plans: tools.files, project: { ...project, checks: after } };
}
