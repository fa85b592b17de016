import { posix } from "node:path";
import { didYouMean } from "../../text/nearest.ts";
import { type PageLine, splitCodeFromProse } from "./code-and-prose.ts";
import { statOf } from "./files.ts";
import { error, type PluginProblem, type ProblemPlace, warning } from "./problem.ts";
import type { Component, Plugin } from "./read-plugin.ts";

const VARIABLE_PATH = /\$\{(CLAUDE_PLUGIN_ROOT|CLAUDE_SKILL_DIR)\}"?\/([^\s"'`),;|&\\]+)/g;
const LINK = /\]\((?:<([^>]+)>|([^\s)]+))(?:\s+"[^"]*")?\)/g;
/** A glob or a placeholder stands for many files, so only the folders before it can be checked. */
const FROM_PLACEHOLDER = /[^/]*([*<{$[…]|\.\.\.(?!$)).*$/;

/**
 * A line with a hook's command is skipped. In frontmatter `checkHooks` covers it, and in the body
 * it is an example of someone else's hook.
 */
const HOOK_COMMAND = /"command":|^\s*(- )?command:/;

interface Context {
  plugin: Plugin;
  owner: Component;
  place: ProblemPlace & { file: string };
}

function decodeLink(target: string): string {
  try {
    return decodeURI(target);
  } catch {
    return target;
  }
}

function checkFiles(
  { plugin, owner, place }: Context,
  { text, code, prose }: PageLine,
): PluginProblem[] {
  const skillFolder = posix.dirname(owner.file);
  const isMissing = (path: string): boolean => !statOf(plugin.root, path);
  const afterVariable = [...text.matchAll(VARIABLE_PATH)].flatMap(([, variable, written = ""]) => {
    const path = written.replace(/(:\*|[.:*!?]+)$/, "").replace(FROM_PLACEHOLDER, "");
    if (variable === "CLAUDE_SKILL_DIR") return [posix.join(skillFolder, path)];
    return plugin.layout.kind === "plugin" ? [path] : [];
  });

  // Only a skill is told its own folder; a link in any other component is about the user's project.
  const inSkill = owner.kind === "skill";
  const linked = [...(inSkill ? prose.matchAll(LINK) : [])]
    .map(([, bracketed, plain]) => decodeLink(bracketed ?? plain ?? "").replace(/[#?].*/, ""))
    .filter(
      (target) =>
        /[./]/.test(target) && !/^([a-z]+:|[/~])/i.test(target) && !FROM_PLACEHOLDER.test(target),
    )
    .map((target) => posix.join(posix.dirname(place.file), target));

  // A code span such as `references/api.md` counts if its first folder is in the skill. It may also
  // mean a file of the project, so it gets only a warning.
  const inCodeSpans = (inSkill ? code : [])
    .filter(
      (span) =>
        /^\w[\w-]*\/[\w/.-]+\.\w+$/.test(span) &&
        !isMissing(posix.join(skillFolder, span.split("/")[0] ?? "")),
    )
    .filter(isMissing)
    .map((span) => posix.join(skillFolder, span));

  const absent = (path: string): string => `"${path}" does not exist.`;
  return [
    ...[...new Set([...afterVariable, ...linked])]
      .filter(isMissing)
      .map((path) => error("missing-file", place, absent(path))),
    ...inCodeSpans.filter(isMissing).map((path) => warning("missing-file", place, absent(path))),
  ];
}

/** `plugin:name` and `/plugin:name` name an agent, a skill or a command. */
function checkComponentNames({ plugin, place }: Context, { code }: PageLine): PluginProblem[] {
  if (plugin.layout.kind !== "plugin") return [];

  const known = plugin.components.flatMap(({ name, frontmatter }) => [
    name,
    String(frontmatter.data.name ?? name),
  ]);

  return code.flatMap((span) => {
    const [, slash, owner, name = ""] = /^(\/?)([\w.-]+):([a-z][\w:-]*)(?:\s|$)/.exec(span) ?? [];
    if (owner !== plugin.name || known.includes(name)) return [];
    const message = `This plugin has no command, skill or agent "${name}".${didYouMean(name, known)}`;
    return [(slash ? error : warning)("missing-component", place, message)];
  });
}

function checkSubstitutions({ place }: Context, { text }: PageLine): PluginProblem[] {
  const problems: PluginProblem[] = [];
  if (/\$CLAUDE_(PLUGIN_ROOT|SKILL_DIR)\b/.test(text)) {
    problems.push(
      warning(
        "substitution",
        place,
        "The host fills in this variable only when it has braces: ${…}.",
      ),
    );
  }

  if (/(^|\s)!`[^`]*\$ARGUMENTS/.test(text)) {
    const message =
      "$ARGUMENTS enters an inline command unescaped, so an apostrophe in the user's words breaks it.";
    problems.push(warning("substitution", place, message));
  }

  return problems;
}

/** Checks that what the components' markdown points at is there. */
export function checkReferences(plugin: Plugin): PluginProblem[] {
  return plugin.components.flatMap((owner) =>
    [owner, ...owner.references].flatMap(({ file, text }) =>
      splitCodeFromProse(text).flatMap((line) => {
        const context = { plugin, owner, place: { file, line: line.line } };
        if (HOOK_COMMAND.test(line.text)) return [];
        return [checkFiles, checkComponentNames, checkSubstitutions].flatMap((check) =>
          check(context, line),
        );
      }),
    ),
  );
}
