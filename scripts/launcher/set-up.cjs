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
function tryToTake(lock) {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    return false;
  }
}

/**
 * One waiter at a time may clear a lock, or a second would clear the one that the first has just
 * taken.
 * @param {string} lock
 */
function clearIfAbandoned(lock) {
  const turn = `${lock}-clearing`;
  if (tryToTake(turn)) {
    if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
    fs.rmSync(turn, { force: true });
  } else if (isAbandoned(turn)) {
    fs.rmSync(turn, { force: true });
  }
}

/**
 * @template T
 * @param {string} lock
 * @param {() => T} work
 */
function whileLocked(lock, work) {
  while (!tryToTake(lock)) {
    if (isAbandoned(lock)) clearIfAbandoned(lock);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  }

  try {
    return work();
  } finally {
    fs.rmSync(lock, { force: true });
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
 * @returns {boolean} whether every dependency, indirect ones too, is installed at its locked version
 */
function hasDependencies(home) {
  /** @param {string[]} parts */
  const read = (...parts) => JSON.parse(fs.readFileSync(path.join(home, ...parts), "utf8"));
  try {
    // npm writes this file last, so an install that was cut short has none.
    fs.accessSync(path.join(home, "node_modules", ".package-lock.json"));
    return Object.entries(read("package-lock.json").packages).every(
      ([folder, { version, dev, optional, devOptional }]) =>
        !folder ||
        dev ||
        optional ||
        devOptional ||
        read(folder, "package.json").version === version,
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
  const result = spawnSync(program, args, {
    cwd,
    shell,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (result.status === 0) return;
  if (result.error) {
    throw new Error(`${label} could not start. Is ${program} on PATH? (${result.error.message})`);
  }

  const lines = result.stderr
    .split("\n")
    .filter((line) => line.trim() && !/^\s+at |^npm warn /.test(line));
  throw new Error(
    `${label} failed: ${lines.slice(0, 12).join("\n") || (result.signal ?? `exit ${result.status}`)}`,
  );
}

/**
 * @param {{pluginRoot: string, cache: string, stamp: string, inputs: string[],
 *   isFresh: (home: string, stamp: string) => boolean}} job
 * @returns {string} the built folder
 */
function setUp({ pluginRoot, cache, stamp, inputs, isFresh }) {
  const home = isWritable(pluginRoot) ? pluginRoot : cache;
  fs.mkdirSync(home, { recursive: true });

  return whileLocked(path.join(home, "dist.lock"), () => {
    if (isFresh(home, stamp)) return path.join(home, "dist");

    if (home === cache) {
      mirror(pluginRoot, cache, [...inputs, "package.json"]);
      linkDependencies(pluginRoot, cache);
    }

    if (!hasDependencies(home)) {
      process.stderr.write("wavegate: installing dependencies (first use only)\n");
      run(
        "npm ci",
        "npm",
        ["ci", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"],
        home,
      );
    }

    process.stderr.write("wavegate: building (after an install or update only)\n");
    run(
      "the build",
      process.execPath,
      [path.join(home, "scripts", "launcher", "build-cli.mjs"), stamp],
      home,
    );

    return path.join(home, "dist");
  });
}

/**
 * Copies by content, because copying the read-only modes too would block the next update.
 * @param {string} from
 * @param {string} to
 * @param {string[]} entries
 */
function mirror(from, to, entries) {
  for (const entry of entries) {
    const source = path.join(from, entry);
    const target = path.join(to, entry);
    fs.rmSync(target, { recursive: true, force: true });
    fs.mkdirSync(path.dirname(target), { recursive: true });
    if (fs.statSync(source).isDirectory()) mirror(source, target, fs.readdirSync(source));
    else fs.writeFileSync(target, fs.readFileSync(source));
  }
}

/**
 * Links the read-only folder's own dependencies where it has them, so that set-up needs no network.
 * @param {string} from
 * @param {string} to
 */
function linkDependencies(from, to) {
  const link = path.join(to, "node_modules");
  if (fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) fs.unlinkSync(link);
  if (!hasDependencies(from)) return;
  fs.rmSync(link, { recursive: true, force: true });
  fs.symlinkSync(path.join(from, "node_modules"), link, "junction");
}

module.exports = { setUp, isWritable, run, whileLocked, hasDependencies };
