// Writes V8's code cache of the per-tool-call bundle, so that a tool call does not wait for it to be compiled.
const fs = require("node:fs");
const v8 = require("node:v8");
const { Script } = require("node:vm");

/**
 * The cache remembers which functions V8 turned into machine code, and every call would pay to have that done again.
 * @param {() => void} work
 */
function interpreted(work) {
  const tag = v8.cachedDataVersionTag();
  v8.setFlagsFromString("--no-sparkplug");
  try {
    work();
  } finally {
    // A cache counts only under the flags that it was written with.
    if (v8.cachedDataVersionTag() !== tag) v8.setFlagsFromString("--sparkplug");
  }
}

/**
 * The cache holds only the functions that have run, so the bundle is given sample calls first.
 * @param {string} dist
 */
function writeCodeCache(dist) {
  const [filename, cacheFile] = [`${dist}/pre-tool-use.cjs`, `${dist}/pre-tool-use.cache`];
  const script = new Script(fs.readFileSync(filename, "utf8"), { filename });
  const bundle = { exports: /** @type {typeof import("../src/hooks/pre-tool-use/main.ts")} */ ({}) };
  interpreted(() => {
    script.runInThisContext()(bundle, require);
    bundle.exports.warmUp(dist);
  });
  fs.writeFileSync(`${cacheFile}.${process.pid}.cache`, script.createCachedData());
  fs.renameSync(`${cacheFile}.${process.pid}.cache`, cacheFile);
}

module.exports = { writeCodeCache };
