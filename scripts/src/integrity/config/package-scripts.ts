import { loosenedCommand } from "./commands.ts";
import type { ToolSetting } from "./settings.ts";

const CHECKING_SCRIPT =
  /^(?:tests?|lint|type-?check|types|tsc|check|verify)(?:[:_-](?!.*(?:watch|fix|update|debug|ui)).*)?$/;
const RUN_SCRIPT =
  /\b(?:npm|pnpm|yarn|bun|node)(?: (?:run(?:-script)?|--run|-s|--silent))* ([\w:.-]+)/g;
const RUN_ALL = /\b(?:npm-run-all|run-[sp]) ([^&|;]*)/g;

function scriptsOf(settings: readonly ToolSetting[]): Map<string, string> {
  return new Map(
    settings.flatMap(({ path, value }) =>
      path.startsWith("scripts > ") ? [[path.slice(10), value]] : [],
    ),
  );
}

/** A script with those that it calls written out, so that splitting one into several changes nothing. */
function expand(name: string, scripts: Map<string, string>, seen = new Set<string>()): string {
  if (seen.has(name)) return name;

  seen.add(name);

  const matching = (pattern: string): string[] =>
    [...scripts.keys()].filter((other) =>
      pattern.endsWith("*") ? other.startsWith(pattern.replace(/\*+$/, "")) : other === pattern,
    );

  return [`pre${name}`, name, `post${name}`]
    .flatMap((step) => scripts.get(step) ?? [])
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
  let current: string[] | undefined;

  // Written out once, and only where a script is gone.
  const commandsNow = (): string[] =>
    (current ??= [...new Set([...now.keys()].map((name) => expand(name, now)))]);
  return [...old.keys()]
    .filter((name) => CHECKING_SCRIPT.test(name))
    .flatMap((name) => {
      const command = expand(name, old);
      const renamed =
        !now.has(name) && commandsNow().some((other) => !loosenedCommand(command, other));
      const how = renamed ? undefined : loosenedCommand(command, expand(name, now));
      return how ? { name, how: now.has(name) ? how : "was removed" } : [];
    });
}
