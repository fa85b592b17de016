import { loosenedCommand } from "./commands.ts";
import type { ToolSetting } from "./settings.ts";

const CHECKING_SCRIPT =
  /^(?:tests?|lint|type-?check|types|tsc|check|verify)(?:[:_-](?!.*(?:watch|fix|update|debug|ui)).*)?$/;
const RUN_SCRIPT =
  /\b(?:npm|pnpm|yarn|bun|node)(?: (?:run(?:-script)?|--run|-s|--silent))* ([\w:.-]+)/g;
const RUN_ALL = /\b(?:npm-run-all|run-[sp]) ([^&|;]*)/g;

function scriptsOf(settings: readonly ToolSetting[]): Map<string, string> {
  const prefix = "scripts > ";
  const scripts = settings.filter(({ path }) => path.startsWith(prefix));
  return new Map(scripts.map(({ path, value }) => [path.slice(prefix.length), value]));
}

/**
 * A script with those that it calls written out, so that splitting one into several changes
 * nothing.
 */
function expand(name: string, scripts: Map<string, string>, seen = new Set<string>()): string {
  if (seen.has(name)) return name;
  seen.add(name);

  const matching = (pattern: string): string[] =>
    [...scripts.keys()].filter((other) =>
      pattern.endsWith("*") ? other.startsWith(pattern.replace(/\*+$/, "")) : other === pattern,
    );

  return [`pre${name}`, name, `post${name}`]
    .filter((step) => scripts.has(step))
    .map((step) => scripts.get(step))
    .join(" && ")
    .replace(RUN_SCRIPT, (call, other: string) =>
      scripts.has(other) ? expand(other, scripts, seen) : call,
    )
    .replace(RUN_ALL, (_, list: string) => {
      const others = list.replace(/["']/g, "").split(/\s+/).flatMap(matching);
      return `${others.map((other) => expand(other, scripts, seen)).join(" && ")} `;
    });
}

/** The test, lint and type scripts of a package.json that got looser, each with how. */
export function loosenedScripts(
  before: readonly ToolSetting[],
  after: readonly ToolSetting[],
): { name: string; how: string }[] {
  const old = scriptsOf(before);
  const now = scriptsOf(after);

  // Computed at most once, and only if a script is gone.
  let expanded: string[] | undefined;
  const wasRenamed = (command: string): boolean => {
    expanded ??= [...new Set([...now.keys()].map((name) => expand(name, now)))];
    return expanded.some((other) => !loosenedCommand(command, other));
  };

  const loosened: { name: string; how: string }[] = [];
  for (const name of old.keys()) {
    if (!CHECKING_SCRIPT.test(name)) continue;

    const command = expand(name, old);
    if (!now.has(name) && wasRenamed(command)) continue;

    const how = loosenedCommand(command, expand(name, now));
    if (how) loosened.push({ name, how: now.has(name) ? how : "was removed" });
  }
  return loosened;
}
