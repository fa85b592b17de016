// Installs dependencies and builds, once, however many processes start together.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const LOCK_WAIT_MS = 300_000;
const OWNERLESS_LOCK_MS = 5_000;

/** @param {string} lock */
function isAbandoned(lock) {
  try {
    const owner = Number(fs.readFileSync(lock, "utf8"));
    const age = Date.now() - fs.statSync(lock).mtimeMs;
    if (!owner) return age > OWNERLESS_LOCK_MS;
    process.kill(owner, 0);
    return age > LOCK_WAIT_MS;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "ESRCH";
  }
}

/** @param {string} lock */
function acquire(lock) {
  for (;;) {
    try {
      return fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    }
    if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  }
}

/** @param {string} folder */
function isWritable(folder) {
  try {
    fs.rmdirSync(fs.mkdtempSync(path.join(folder, "dist.probe-")));
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} home
 * @returns {boolean} whether every dependency is installed at its locked version
 */
function hasDependencies(home) {
  /** @param {string[]} parts */
  const read = (...parts) => JSON.parse(fs.readFileSync(path.join(home, ...parts), "utf8"));
  try {
    const locked = read("package-lock.json").packages;
    return Object.keys(read("package.json").dependencies).every(
      (name) => read("node_modules", name, "package.json").version === locked[`node_modules/${name}`].version,
    );
  } catch {
    return false;
  }
}

/**
 * @param {string} label
 * @param {string} program
 * @param {string[]} args
 * @param {string} cwd
 */
function run(label, program, args, cwd) {
  // npm is a .cmd file on Windows, which only a shell can start.
  const shell = program === "npm" && process.platform === "win32";
  const result = spawnSync(program, args, { cwd, shell, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  if (result.status === 0) return;
  const cause = result.error?.message ?? result.stderr.trim().split("\n").slice(0, 12).join("\n");
  throw new Error(`${label} failed: ${cause}`);
}

/**
 * @param {{pluginRoot: string, cache: string, stamp: string, inputs: string[],
 *   isFresh: (home: string, stamp: string) => boolean}} job
 * @returns {string} the built folder
 */
function setUp({ pluginRoot, cache, stamp, inputs, isFresh }) {
  const home = isWritable(pluginRoot) ? pluginRoot : cache;
  const lock = path.join(home, "dist.lock");
  fs.mkdirSync(home, { recursive: true });
  acquire(lock);
  try {
    if (isFresh(home, stamp)) return path.join(home, "dist");
    if (home === cache) mirror(pluginRoot, cache, [...inputs, "package.json"]);
    if (!hasDependencies(home)) {
      process.stderr.write("wavegate: installing dependencies (first use only)\n");
      run("npm ci", "npm", ["ci", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"], home);
    }
    process.stderr.write("wavegate: building (after an install or update only)\n");
    run("the build", process.execPath, [path.join(home, "scripts", "launcher", "build-cli.mjs"), stamp], home);
    return path.join(home, "dist");
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

/**
 * Copies by content, because copying the read-only modes too would block the next update.
 * @param {string} from
 * @param {string} to
 * @param {string[]} entries
 */
function mirror(from, to, entries) {
  for (const entry of entries) {
    const [source, target] = [path.join(from, entry), path.join(to, entry)];
    fs.rmSync(target, { recursive: true, force: true });
    fs.mkdirSync(path.dirname(target), { recursive: true });
    if (fs.statSync(source).isDirectory()) mirror(source, target, fs.readdirSync(source));
    else fs.writeFileSync(target, fs.readFileSync(source));
  }
}

module.exports = { setUp };
