import { type Frontmatter, parseFrontmatter } from "../../store/frontmatter.ts";
import { parseLocated } from "../../store/yaml-document.ts";
import { error, type PluginProblem, warning } from "./problem.ts";

function quoteIfInvalid(line: string): string {
  const [, key, value] = /^([\w-]+):\s+(\S.*)$/.exec(line) ?? [];
  const opensBlock = value === "[" || value === "{";
  return value && !opensBlock && parseLocated(line, "").problems.length > 0
    ? `${key}: ${JSON.stringify(value)}`
    : line;
}

/**
 * Frontmatter as Claude Code reads it: if the YAML is invalid, it tries again with the values in
 * quotes.
 */
export function readHostFrontmatter(
  text: string,
  file: string,
  problems: PluginProblem[],
): Frontmatter {
  const strict = parseFrontmatter(text, file);
  if (strict.problems.length === 0) return strict;

  const lines = text.split("\n");
  const fixed = lines.map((line, at) => (at < strict.bodyLine - 1 ? quoteIfInvalid(line) : line));
  const lenient = parseFrontmatter(fixed.join("\n"), file);
  if (lenient.problems.length > 0) {
    problems.push(
      ...strict.problems.map(({ message, ...place }) => error("frontmatter", place, message)),
    );
    return strict;
  }

  const advice =
    "Claude Code accepts this value, but it is not valid YAML and other tools refuse it. Put it in quotes.";
  for (const [at, line] of lines.entries()) {
    if (line !== fixed[at]) problems.push(warning("frontmatter", { file, line: at + 1 }, advice));
  }

  return lenient;
}
