import { WavegateError } from "../../errors/wavegate-error.ts";
import { isObject } from "../../store/json-values.ts";
import { didYouMean } from "../../text/nearest.ts";
import { matcherProblem } from "../plugin/check-hooks.ts";
import { HOOK_EVENTS } from "../plugin/hook-events.ts";
import { MCP_FILE } from "../plugin/layout.ts";
import { type JsonFile, openJson, saveJson, withValue } from "./json-file.ts";
import { createFrom, findTarget, nameTaken, requireName, type Scaffold } from "./target.ts";

/**
 * The starter script for each event, by what a hook can do there. Any other event gets one that
 * only observes.
 */
const HOOK_TEMPLATES: Record<string, string> = {
  PreToolUse: "hook-refuse.mjs",
  Stop: "hook-stop.mjs",
  SubagentStop: "hook-stop.mjs",
  SessionStart: "hook-context.mjs",
  SubagentStart: "hook-context.mjs",
  UserPromptSubmit: "hook-context.mjs",
  PostToolUse: "hook-context.mjs",
};

export interface HookOptions {
  dir?: string;
  event: string;
  matcher?: string;
}

function registerIn(json: JsonFile, script: string, next: string): Scaffold {
  saveJson(json);
  return {
    root: json.root,
    created: json.existed ? [script] : [script, json.file],
    changed: json.existed ? [json.file] : [],
    next: `${next} It takes effect in the next conversation.`,
  };
}

function requireEvent(event: string): void {
  if (!HOOK_EVENTS.includes(event)) {
    throw new WavegateError(
      "usage",
      `"${event}" is not a hook event.${didYouMean(event, HOOK_EVENTS)}`,
      { hint: `Choose one of: ${HOOK_EVENTS.join(", ")}.` },
    );
  }
  if (event === "WorktreeCreate") {
    throw new WavegateError(
      "usage",
      "A WorktreeCreate hook replaces the host's own worktrees, so a starter would break them.",
      { hint: "Write this one by hand: it must create the worktree and print its path." },
    );
  }
}

export function newHook(name: string, { dir, event, matcher }: HookOptions): Scaffold {
  requireName(name);
  requireEvent(event);
  const problem = matcher && matcherProblem(matcher);
  if (problem) {
    throw new WavegateError("usage", problem, {
      hint: 'A matcher is a regular expression, such as "Edit|Write".',
    });
  }

  const target = findTarget(dir);
  const { prefix, rootVariable, hooksFile } = target.layout;
  const script = `${prefix}hooks/${name}.mjs`;
  const group = {
    matcher: matcher ?? (event.endsWith("ToolUse") ? "Edit|Write" : undefined),
    hooks: [{ type: "command", command: `node "\${${rootVariable}}/${script}"` }],
  };
  const hooks = withValue(openJson(target.root, hooksFile), ["hooks", event, -1], group);
  createFrom(HOOK_TEMPLATES[event] ?? "hook-observe.mjs", target, script, { event });

  return registerIn(hooks, script, `Replace the example in ${script}.`);
}

export function newMcpServer(name: string, { dir }: { dir?: string }): Scaffold {
  requireName(name);
  const target = findTarget(dir);
  const { kind, prefix, rootVariable } = target.layout;
  const script = `${prefix}servers/${name}.mjs`;
  const json = openJson(target.root, MCP_FILE);

  // A plugin's file may list its servers at the top level.
  const isFlat =
    kind === "plugin" && !json.data.mcpServers && Object.values(json.data).some(isObject);
  const servers = isFlat ? json.data : json.data.mcpServers;
  if (isObject(servers) && Object.hasOwn(servers, name)) throw nameTaken(`A server in ${MCP_FILE}`);

  // The `:-.` default keeps a project's file usable where Claude Code does not set the variable.
  const folder = kind === "plugin" ? `\${${rootVariable}}` : `\${${rootVariable}:-.}`;
  const edited = withValue(json, isFlat ? [name] : ["mcpServers", name], {
    command: "node",
    args: [`${folder}/${script}`],
  });
  createFrom("mcp-server.mjs", target, script, { name });

  return registerIn(edited, script, `Replace the example tool in ${script}.`);
}
