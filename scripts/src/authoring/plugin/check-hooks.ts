import { messageOf } from "../../errors/causes.ts";
import { didYouMean } from "../../text/nearest.ts";
import { fieldsOf } from "./check-components.ts";
import { checkTargets } from "./check-targets.ts";
import {
  entriesOf,
  error,
  type Fault,
  inside,
  isRecord,
  itemsOf,
  type Located,
  placeOf,
  schemaFaults,
} from "./fault.ts";
import { readJson } from "./files.ts";
import { HOOK_EVENTS } from "./hook-events.ts";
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

function checkGroup(plugin: Plugin, group: Located): Fault[] {
  const matcher = inside(group, "matcher");
  const problem = typeof matcher.data === "string" ? matcherProblem(matcher.data) : undefined;
  const hookFaults = itemsOf(inside(group, "hooks")).flatMap((hook) => {
    const type = String(inside(hook, "type").data);
    const missing = (NEEDED_BY_TYPE.get(type) ?? []).filter((key) => inside(hook, key).data === undefined);
    return [
      ...missing.map((key) => error("hook", placeOf(hook), `A hook of type "${type}" needs "${key}".`)),
      ...checkTargets(plugin, hook, "hook"),
    ];
  });
  return problem ? [error("hook", placeOf(matcher), problem), ...hookFaults] : hookFaults;
}

function checkEvents(plugin: Plugin, events: Located): Fault[] {
  return entriesOf(events).flatMap(([event, groups]) => [
    ...(HOOK_EVENTS.includes(event)
      ? []
      : [error("hook", placeOf(groups), `"${event}" is not a hook event.${didYouMean(event, HOOK_EVENTS)}`)]),
    ...schemaFaults("hook", validateGroups, groups),
    ...itemsOf(groups).flatMap((group) => checkGroup(plugin, group)),
  ]);
}

/** Hooks may stand in hooks files, in the manifest and in frontmatter. */
export function checkHooks(plugin: Plugin): Fault[] {
  const { root, layout, manifest, components } = plugin;
  const faults: Fault[] = [];
  const inFiles = [...new Set([layout.hooksFile, ...usablePaths(manifest, "hooks")])].flatMap((file) => {
    const json = readJson(root, file, faults);
    if (!json) return [];
    const events = inside(json, "hooks");
    // A project's settings need not have hooks at all.
    if (!isRecord(events.data) && (layout.kind === "plugin" || events.data !== undefined)) {
      faults.push(error("hook", placeOf(events), 'The events must stand in an object named "hooks".'));
    }
    return [events];
  });
  const declared = manifest ? [inside(manifest, "hooks"), ...itemsOf(inside(manifest, "hooks"))] : [];
  const inline = declared.map((value) => (inside(value, "hooks").data ? inside(value, "hooks") : value));
  const inFrontmatter = components.map((component) => inside(fieldsOf(component), "hooks"));
  return [...faults, ...[...inFiles, ...inline, ...inFrontmatter].flatMap((events) => checkEvents(plugin, events))];
}
