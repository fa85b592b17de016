import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findConfig, importsAgentsFile } from "../config/find-config.ts";
import { outline } from "../config/section.ts";
import { DEFAULT_CONFIG } from "../config/session-config.ts";
import { isStandardKind } from "../gate/policy/check-policy.ts";
import { decodeText, encodeText } from "../text/decode.ts";
import { fenced } from "../text/markdown.ts";
import { relativePosix } from "../text/slashes.ts";
import { canStateCommands } from "./tools.ts";
import type { BootstrapProject, FilePlan } from "./types.ts";

const SHOWN_DEFAULTS = ["agents-per-wave", "waves", "enforcement", "persistence"] as const;

/** The keys go in a code fence, so that a Markdown formatter does not wrap a long command. */
function sectionText({ checks }: BootstrapProject): string {
  const commands = (canStateCommands(checks) ? checks : [])
    .filter(({ name, source, command }) => isStandardKind(name) && source === "detected" && command)
    .map(({ name, command }) => `${name}-command: ${command}`);
  const defaults = SHOWN_DEFAULTS.map((key) => `${key}: ${DEFAULT_CONFIG[key]}`);
  return `## Session Config\n\n${fenced([...commands, ...defaults].join("\n"))}\n`;
}

/** A heading with the folder's name, without characters that Markdown would read as syntax. */
export function titleOf(root: string): string {
  const name = basename(root)
    .replace(/[^\p{L}\p{N}.-]+/gu, " ")
    .trim();
  return `# ${name || "Project"}\n`;
}

/** The line ends that leave one blank line between a text and what is added to it. */
function gapAfter(text: string): string {
  if (text === "" || text.endsWith("\n\n")) return "";
  return text.endsWith("\n") ? "\n" : "\n\n";
}

/** The old bytes stay as they are, so that even mixed line ends and stray bytes survive. */
function appended(path: string, before: Buffer, section: string): FilePlan {
  const { text, ...form } = decodeText(before);
  const gap = gapAfter(text);
  const bytes = Buffer.concat([before, encodeText({ ...form, bom: false, text: gap + section })]);
  if (outline(decodeText(bytes).text).section) return { kind: "edit", path, bytes };

  return {
    kind: "leave",
    path,
    reason: "It ends inside a code fence. Close that, then run bootstrap again.",
  };
}

/**
 * Adds Session Config to the instruction file that the project already uses, or else to a new
 * CLAUDE.md.
 */
export function configSection(project: BootstrapProject): FilePlan {
  const { root } = project;
  const pathOf = (file: string): string => relativePosix(root, file);
  const found = findConfig(root);
  if (found?.section) {
    return { kind: "leave", path: pathOf(found.file), reason: "It has a Session Config." };
  }

  const imported = found && importsAgentsFile(found) && dirname(found.file) === root;
  const file = imported ? join(root, "AGENTS.md") : (found?.file ?? join(root, "CLAUDE.md"));
  if (existsSync(file)) return appended(pathOf(file), readFileSync(file), sectionText(project));
  return { kind: "new", path: pathOf(file), text: `${titleOf(root)}\n${sectionText(project)}` };
}
