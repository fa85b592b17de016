import picomatch from "picomatch";

/** Whether one of some globs or folders takes in all that `entry` does. */
export function isCovered(entry: string, patterns: readonly string[]): boolean {
  const tidy = (path: string): string => path.replace(/^\.?\/|\/(?:\*\*(?:\/\*)?)?$/g, "");
  const expand = (glob: string): string[] => {
    const [whole, options] = /\{([^{}]*)\}/.exec(glob) ?? [];
    return whole && options ? options.split(",").map((option) => glob.replace(whole, option)) : [glob];
  };
  const globs = patterns.map(tidy).flatMap((glob) => (glob === "." || glob === "" ? "**" : [glob, `${glob}/**`]));
  return expand(tidy(entry)).every(
    (path) => globs.includes("**") || globs.includes(path) || picomatch(globs, { dot: true })(path || "."),
  );
}
