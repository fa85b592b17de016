// Runs a command's own bundle from V8's code cache: loading the code-split CLI takes longer than a
// gate run whose checks are all cached.
const fs = require("node:fs");
const { Script } = require("node:vm");

/** @param {string} file */
function readIfAny(file) {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/**
 * @param {string} file
 * @param {Script} script
 */
function saveCache(file, script) {
  const draft = `${file}.${process.pid}.cache`;
  try {
    // Opened first, so that a folder that cannot be written costs no work.
    const descriptor = fs.openSync(draft, "w");
    fs.writeFileSync(descriptor, script.createCachedData());
    fs.closeSync(descriptor);
    fs.renameSync(draft, file);
  } catch {
    // A read-only install only runs a little slower.
  }
}

/**
 * @param {string} dist
 * @param {string} name
 * @param {string[]} args
 */
async function runBundle(dist, name, args) {
  const filename = `${dist}/${name}.cjs`;
  const source = fs.readFileSync(filename, "latin1");
  // V8 checks only a source's length against its cache, so the cache is named after the build stamp
  // on the bundle's first line. It is named after the runtime too, for the reason in code-cache.cjs.
  const stamp = source.slice("//".length, source.indexOf("\n"));
  const runtime = `${process.version}-${process.platform}-${process.arch}`;
  const cacheFile = `${dist}/${name}-${stamp}-${runtime}.cache`;
  const cachedData = readIfAny(cacheFile);
  const script = new Script(source, { filename, cachedData });
  const bundle = { exports: /** @type {typeof import("../src/cli/main.ts")} */ ({}) };
  script.runInThisContext()(bundle, require);
  await bundle.exports.main(args);

  // A cache holds only functions that have run, so one saved after --help or a usage error would be
  // nearly empty.
  const didWork = process.exitCode === 0 || process.exitCode === 2;
  if (didWork && (!cachedData || script.cachedDataRejected)) saveCache(cacheFile, script);
}

module.exports = { runBundle };
