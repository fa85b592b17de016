import { posix } from "node:path";
import { projectFiles } from "../detect/project-files.ts";

/**
 * The names by which a runner that knows no files finds the tests in these. A class need not be named for its file.
 * Undefined for a base class, whose tests run under the names of others.
 */
export function testClasses(files: readonly string[], cwd: string): string[] | undefined {
  const { text } = projectFiles(cwd);
  const sources = files.map((file) => text(file));
  if (sources.some((source) => /\babstract (?:\w+ )*class\b/.test(source))) return undefined;

  const declared = sources.flatMap((source) => {
    const classes = [...source.matchAll(/^([ \t]*)(?:[@\w.;]+ +)*class +([A-Z]\w*)/gm)];
    // Nested classes run with the one around them.
    return classes.flatMap(([, indent, name]) => (name && indent === classes[0]?.[1] ? name : []));
  });

  return [...new Set([...files.map((file) => posix.parse(file).name), ...declared])];
}
