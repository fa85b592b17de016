import picomatch from "picomatch";

const PLAIN_PATH = /^[\p{L}\d_./@ -]+$/u;

const tidy = (path: string): string => path.replace(/^\.?\/|\/(?:\*\*(?:\/\*)?)?$/g, "");

function expand(glob: string): string[] {
  const [whole, options] = /\{([^{}]*)\}/.exec(glob) ?? [];
  return whole && options
    ? options.split(",").map((option) => glob.replace(whole, option))
    : [glob];
}

/** Says whether one of some globs or folders takes in all that an entry does. Plain paths are looked up, not matched. */
export function coverageTest(patterns: readonly string[]): (entry: string) => boolean {
  const known = new Set(patterns.map(tidy));
  if ([".", "", "**"].some((all) => known.has(all))) return () => true;

  const globs = [...known].flatMap((glob) => (PLAIN_PATH.test(glob) ? [] : [glob, `${glob}/**`]));
  const matches = picomatch(globs, { dot: true });
  const isInKnownFolder = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => known.has(path.slice(0, index)));

  return (entry) =>
    expand(tidy(entry)).every(
      (path) => known.has(path) || isInKnownFolder(path) || matches(path || "."),
    );
}
