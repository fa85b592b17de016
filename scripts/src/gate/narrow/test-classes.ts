import { posix } from "node:path";
import { projectFiles } from "../detect/project-files.ts";

/**
 * The test classes in these files, for runners that select by class and not by file. A class need
 * not be named after its file. Undefined if one is abstract, since its tests run under the names of
 * its subclasses.
 */
export function testClasses(files: readonly string[], cwd: string): string[] | undefined {
  const { text } = projectFiles(cwd);
  const sources = files.map((file) => text(file));
  if (sources.some((source) => /\babstract (?:\w+ )*class\b/.test(source))) return undefined;

  const declared = sources.flatMap((source) => {
    // Such as "public final class CartTest", with its indentation.
    const classes = [...source.matchAll(/^([ \t]*)(?:[@\w.;]+ +)*class +([A-Z]\w*)/gm)];
    // Nested classes run with the one around them.
    const outermost = classes.filter(([, indent]) => indent === classes[0]?.[1]);
    return outermost.map(([, , name = ""]) => name);
  });

  return [...new Set([...files.map((file) => posix.parse(file).name), ...declared])];
}
