// Writes V8's code caches of the per-tool-call bundles, so that a tool call does not wait for them
// to be compiled.
const fs = require("node:fs");
const v8 = require("node:v8");
const { Script } = require("node:vm");

/**
 * Part of each cache's name. V8 accepts a cache from another release of Node with the same V8, and
 * then crashes or runs the wrong code.
 */
const RUNTIME = `${process.version}-${process.platform}-${process.arch}`;

/**
 * Runs `work` with V8's baseline compiler off. A code cache records which functions were compiled
 * to machine code, and every hook call that loads it would pay to compile them again.
 * @template T
 * @param {() => T} work
 */
function interpreted(work) {
  const tag = v8.cachedDataVersionTag();
  v8.setFlagsFromString("--no-sparkplug");
  try {
    return work();
  } finally {
    // V8 rejects a cache that was written under other flags, so restore them first.
    if (v8.cachedDataVersionTag() !== tag) v8.setFlagsFromString("--sparkplug");
  }
}

/**
 * @param {string} dist
 * @param {string} name
 */
function load(dist, name) {
  const filename = `${dist}/${name}.cjs`;
  const script = new Script(fs.readFileSync(filename, "utf8"), { filename });
  const bundle = {
    exports: /** @type {{warmUp(scratch: string, withShell: boolean): void}} */ ({}),
  };
  script.runInThisContext()(
    bundle,
    require,
    (/** @type {string} */ other) => load(dist, other).exports,
  );

  return { script, exports: bundle.exports };
}

/**
 * The cache holds only the functions that have run, so the bundle is given sample calls first.
 * @param {string} dist
 * @param {string} name
 */
function writeCodeCache(dist, name) {
  const scratch = fs.mkdtempSync(`${dist}/sample-`);
  try {
    const script = interpreted(() => {
      const bundle = load(dist, name);
      bundle.exports.warmUp(scratch, !name.endsWith("-no-shell"));
      return bundle.script;
    });
    fs.writeFileSync(`${scratch}/draft`, script.createCachedData());
    fs.renameSync(`${scratch}/draft`, `${dist}/${name}-${RUNTIME}.cache`);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

module.exports = { writeCodeCache };
