import picomatch from "picomatch";

const PLAIN_PATH = /^[\p{L}\d_./@ -]+$/u;

const tidy = (path: string): string => path.replace(/^\.?\/|\/(?:\*\*(?:\/\*)?)?$/g, "");

/** `*.{js,ts}` becomes `*.js` and `*.ts`. */
function expand(glob: string): string[] {
  // Braces with no comma, such as the `{3}` of a regular expression, are no choice.
  const [whole, options] = /\{([^{},]*,[^{}]*)\}/.exec(glob) ?? [];
  return whole && options
    ? options.split(",").map((option) => glob.replace(whole, option))
    : [glob];
}

/**
 * Makes a test of whether some globs or folders include everything that a path or glob does. Plain
 * paths are looked up in a set, since a config may list thousands.
 */
export function coveredBy(patterns: readonly string[]): (entry: string) => boolean {
  const known = new Set(patterns.map(tidy));
  if ([".", "", "**"].some((all) => known.has(all))) return () => true;

  const globs = [...known]
    .filter((glob) => !PLAIN_PATH.test(glob))
    .flatMap((glob) => [glob, `${glob}/**`]);
  const matches = picomatch(globs, { dot: true });
  const isInKnownFolder = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => known.has(path.slice(0, index)));

  return (entry) =>
    known.has(tidy(entry)) ||
    expand(tidy(entry)).every(
      (path) => known.has(path) || isInKnownFolder(path) || matches(path || "."),
    );
}
