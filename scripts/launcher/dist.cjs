// Finds the build for every launcher, and has it made where it is missing or stale.
const fs = require("node:fs");
const path = require("node:path");

const pluginRoot = path.resolve(__dirname, "..", "..");
const STAMP_FILE = "stamp.txt";
/**
 * Commands that get a single-file bundle each, because loading the code-split CLI is too slow for
 * their speed targets.
 */
const BUNDLED_COMMANDS = ["gate", "discovery", "next"];
/** What the build is made from. */
const INPUTS = ["scripts/src", "scripts/launcher", ".orchestrator/policy", "package-lock.json"];

/**
 * FNV-1a, because loading node:crypto would cost more than all the rest of this file.
 * @param {string} text
 */
function shortHash(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16);
}

/** Where the build lives when the plugin folder is read-only. */
function cacheFolder() {
  const { CLAUDE_PLUGIN_DATA, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const userCache =
    XDG_CACHE_HOME || LOCALAPPDATA || path.join(require("node:os").homedir(), ".cache");

  // The host gives its data folder to hooks only, so the CLI could not find a build there. It is
  // the last resort, for a user with no home folder.
  const base = fs.existsSync(path.dirname(userCache))
    ? userCache
    : (CLAUDE_PLUGIN_DATA ?? userCache);
  return path.join(base, "wavegate", shortHash(pluginRoot));
}

/** The names, sizes and times of the inputs: cheap, and changed by any edit or update. */
function sourceStamp(inputs = INPUTS) {
  let listing = "";

  /** @param {string} entry */
  const visit = (entry) => {
    const stat = fs.statSync(`${pluginRoot}/${entry}`, { throwIfNoEntry: false });
    if (stat?.isDirectory()) {
      for (const name of fs.readdirSync(`${pluginRoot}/${entry}`)) visit(`${entry}/${name}`);
    } else {
      listing += `${entry} ${stat?.size} ${stat?.mtimeMs}\n`;
    }
  };

  inputs.forEach(visit);
  return `${shortHash(listing)}-${listing.length}`;
}

/**
 * @param {string} home
 * @param {string} stamp
 */
function isFresh(home, stamp) {
  try {
    return fs.readFileSync(path.join(home, "dist", STAMP_FILE), "utf8") === stamp;
  } catch {
    return false;
  }
}

/**
 * A build of any age, without looking at the sources: all that the per-tool-call hook can afford.
 */
function findDist() {
  if (fs.existsSync(`${pluginRoot}/dist/${STAMP_FILE}`)) return `${pluginRoot}/dist`;
  const cached = path.join(cacheFolder(), "dist");
  return fs.existsSync(path.join(cached, STAMP_FILE)) ? cached : undefined;
}

/** @returns {string} the folder of a build that matches the sources */
function ensureDist() {
  // A package from `npm pack` has the build and no sources.
  if (!fs.existsSync(path.join(pluginRoot, "scripts", "src"))) {
    const shipped = findDist();
    if (shipped) return shipped;
    throw new Error(
      "this package holds neither sources nor a build. Install it again without --ignore-scripts.",
    );
  }

  const stamp = sourceStamp();
  if (isFresh(pluginRoot, stamp)) return path.join(pluginRoot, "dist");

  const cache = cacheFolder();
  if (isFresh(cache, stamp)) return path.join(cache, "dist");
  return require("./set-up.cjs").setUp({ pluginRoot, cache, stamp, inputs: INPUTS, isFresh });
}

/** @param {string} command */
const inputsFile = (command) => `${command}-inputs.json`;

/**
 * Like `ensureDist`, but looks first at only the sources that a command's own bundle was made from.
 * @param {string} command
 */
function ensureDistFor(command) {
  const dist = path.join(pluginRoot, "dist");
  try {
    const { inputs, stamp } = JSON.parse(
      fs.readFileSync(path.join(dist, inputsFile(command)), "utf8"),
    );
    if (sourceStamp(inputs) === stamp) return dist;
  } catch {
    // No build, or one that was made elsewhere.
  }
  return ensureDist();
}

/** @param {unknown} cause */
function describeSetupFailure(cause) {
  return {
    code: "setup-failed",
    message: `Wavegate could not set itself up: ${cause instanceof Error ? cause.message : cause}`,
    hint: `Fix that, then run: node "${path.join(pluginRoot, "scripts", "wavegate.mjs")}" --version`,
  };
}

module.exports = {
  pluginRoot,
  STAMP_FILE,
  BUNDLED_COMMANDS,
  inputsFile,
  cacheFolder,
  sourceStamp,
  findDist,
  ensureDist,
  ensureDistFor,
  describeSetupFailure,
};
