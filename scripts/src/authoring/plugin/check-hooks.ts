import { messageOf } from "../../errors/causes.ts";
import { didYouMean } from "../../text/nearest.ts";
import { fieldsOf } from "./check-components.ts";
import { checkTargets } from "./check-targets.ts";
import { readJson } from "./files.ts";
import { HOOK_EVENTS } from "./hook-events.ts";
import {
  childOf,
  elementsOf,
  entriesOf,
  error,
  isRecord,
  type Located,
  type PluginProblem,
  problemPlace,
  schemaFaults,
} from "./problem.ts";
import { type Plugin, usablePaths } from "./read-plugin.ts";
import validateGroups from "./schemas/hook-groups.schema.ts?validator";

const NEEDED_BY_TYPE = new Map([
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
  const hookFaults = elementsOf(childOf(group, "hooks")).flatMap((hook) => {
    const type = String(childOf(hook, "type").data);
    const missing = (NEEDED_BY_TYPE.get(type) ?? []).filter(
      (key) => childOf(hook, key).data === undefined,
    );

    return [
      ...missing.map((key) =>
        error("hook", problemPlace(hook), `A hook of type "${type}" needs "${key}".`),
      ),
      ...checkTargets(plugin, hook, "hook"),
    ];
  });

  return problem ? [error("hook", problemPlace(matcher), problem), ...hookFaults] : hookFaults;
}

function checkEvents(plugin: Plugin, events: Located): PluginProblem[] {
  return entriesOf(events).flatMap(([event, groups]) => [
    ...(HOOK_EVENTS.includes(event)
      ? []
      : [
          error(
            "hook",
            problemPlace(groups),
            `"${event}" is not a hook event.${didYouMean(event, HOOK_EVENTS)}`,
          ),
        ]),
    ...schemaFaults("hook", validateGroups, groups),
    ...elementsOf(groups).flatMap((group) => checkGroup(plugin, group)),
  ]);
}

/** Hooks may stand in hooks files, in the manifest and in frontmatter. */
export function checkHooks(plugin: Plugin): PluginProblem[] {
  const { root, layout, manifest, components } = plugin;
  const faults: PluginProblem[] = [];
  const inFiles = [...new Set([layout.hooksFile, ...usablePaths(manifest, "hooks")])].flatMap(
    (file) => {
      const json = readJson(root, file, faults);
      if (!json) return [];

      const events = childOf(json, "hooks");
      // A project's settings need not have hooks at all.
      if (!isRecord(events.data) && (layout.kind === "plugin" || events.data !== undefined)) {
        faults.push(
          error("hook", problemPlace(events), 'The events must stand in an object named "hooks".'),
        );
      }
      return [events];
    },
  );

  const declared = manifest
    ? [childOf(manifest, "hooks"), ...elementsOf(childOf(manifest, "hooks"))]
    : [];
  const inline = declared.map((value) =>
    childOf(value, "hooks").data ? childOf(value, "hooks") : value,
  );
  const inFrontmatter = components.map((component) => childOf(fieldsOf(component), "hooks"));

  return [
    ...faults,
    ...[...inFiles, ...inline, ...inFrontmatter].flatMap((events) => checkEvents(plugin, events)),
  ];
}
