import { messageOf } from "../../errors/causes.ts";
import { isObject } from "../../store/json-values.ts";
import { didYouMean } from "../../text/nearest.ts";
import { fieldsOf } from "./check-components.ts";
import { checkTargets } from "./check-targets.ts";
import { readJson } from "./files.ts";
import { HOOK_EVENTS } from "./hook-events.ts";
import { childOf, elementsOf, entriesOf, type Located } from "./located.ts";
import { error, type PluginProblem, problemPlace, schemaViolations } from "./problem.ts";
import { type Plugin, usablePaths } from "./read-plugin.ts";
import validateGroups from "./schemas/hook-groups.schema.ts?validator";

const REQUIRED_KEYS = new Map([
  ["command", ["command"]],
  ["http", ["url"]],
  ["prompt", ["prompt"]],
  ["agent", ["prompt"]],
  ["mcp_tool", ["server", "tool"]],
]);

/** Why a matcher is not valid, if it is not. */
export function matcherProblem(matcher: string): string | undefined {
  try {
    if (matcher !== "*") RegExp(matcher);
    return undefined;
  } catch (cause) {
    return `${messageOf(cause)}.`;
  }
}

function checkGroup(plugin: Plugin, group: Located): PluginProblem[] {
  const matcher = childOf(group, "matcher");
  const problem = typeof matcher.data === "string" ? matcherProblem(matcher.data) : undefined;
  const hookProblems = elementsOf(childOf(group, "hooks")).flatMap((hook) => {
    const type = String(childOf(hook, "type").data);
    const missing = (REQUIRED_KEYS.get(type) ?? []).filter(
      (key) => childOf(hook, key).data === undefined,
    );

    return [
      ...missing.map((key) =>
        error("hook", problemPlace(hook), `A hook of type "${type}" needs "${key}".`),
      ),
      ...checkTargets(plugin, hook, "hook"),
    ];
  });

  return problem ? [error("hook", problemPlace(matcher), problem), ...hookProblems] : hookProblems;
}

function checkEvents(plugin: Plugin, events: Located): PluginProblem[] {
  const problems: PluginProblem[] = [];
  for (const [event, groups] of entriesOf(events)) {
    if (!HOOK_EVENTS.includes(event)) {
      const message = `"${event}" is not a hook event.${didYouMean(event, HOOK_EVENTS)}`;
      problems.push(error("hook", problemPlace(groups), message));
    }

    problems.push(...schemaViolations("hook", validateGroups, groups));
    problems.push(...elementsOf(groups).flatMap((group) => checkGroup(plugin, group)));
  }

  return problems;
}

/** Hooks may stand in hooks files, in the manifest and in frontmatter. */
export function checkHooks(plugin: Plugin): PluginProblem[] {
  const { root, layout, manifest, components } = plugin;
  const problems: PluginProblem[] = [];
  const inFiles: Located[] = [];

  for (const file of new Set([layout.hooksFile, ...usablePaths(manifest, "hooks")])) {
    const json = readJson(root, file, problems);
    if (!json) continue;

    const events = childOf(json, "hooks");
    // A project's settings need not have hooks at all.
    if (!isObject(events.data) && (layout.kind === "plugin" || events.data !== undefined)) {
      problems.push(
        error("hook", problemPlace(events), 'The events must stand in an object named "hooks".'),
      );
    }
    inFiles.push(events);
  }

  const declared = manifest
    ? [childOf(manifest, "hooks"), ...elementsOf(childOf(manifest, "hooks"))]
    : [];
  const inline = declared.map((value) =>
    childOf(value, "hooks").data ? childOf(value, "hooks") : value,
  );
  const inFrontmatter = components.map((component) => childOf(fieldsOf(component), "hooks"));

  return [
    ...problems,
    ...[...inFiles, ...inline, ...inFrontmatter].flatMap((events) => checkEvents(plugin, events)),
  ];
}
