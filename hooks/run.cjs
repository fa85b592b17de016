// The one process that the host starts for every hook event. Whatever goes wrong here, the editor
// stays usable.
const fs = require("node:fs");

const PAYLOAD_LIMIT = 64 * 1024 * 1024;
const CACHE_LIMIT = 2 * 1024 * 1024;
const SET_UP_RETRY_MS = 60_000;
const pluginRoot = __dirname.slice(0, -"/hooks".length);
process.env.WAVEGATE_PLUGIN_ROOT = pluginRoot;

/** @param {unknown} error */
function retryIfBusy(error) {
  if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EAGAIN") throw error;
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/**
 * @param {Buffer} buffer
 * @param {number} from
 * @returns {number} the number of bytes read; 0 at the end of the input
 */
function readInto(buffer, from) {
  for (;;) {
    try {
      return fs.readSync(0, buffer, from, buffer.length - from, null);
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code === "EOF") return 0;
      retryIfBusy(error);
    }
  }
}

/**
 * Finds the event of a payload that is too large to parse, wherever it stands.
 * @param {Buffer} buffer
 * @param {number} filled
 */
function skimForEvent(buffer, filled) {
  for (let [size, carried] = [filled, ""]; size > 0; size = readInto(buffer, 0)) {
    const text = carried + buffer.toString("latin1", 0, size);
    const event = /"hook_event_name"\s*:\s*"(\w+)"/.exec(text)?.[1];
    if (event) return event;
    carried = text.slice(-100);
  }
  return undefined;
}

/** @returns {{text: string} | {oversized: string | undefined}} */
function readInput() {
  let buffer = Buffer.allocUnsafe(64 * 1024);
  for (let size = 0; ; ) {
    if (size > PAYLOAD_LIMIT) return { oversized: skimForEvent(buffer, size) };
    if (size === buffer.length) buffer = Buffer.concat([buffer], size * 2);
    const read = readInto(buffer, size);
    if (read === 0) return { text: buffer.subarray(0, size).toString() };
    size += read;
  }
}

/**
 * Setting up process.stdout would cost more than judging a command.
 * @param {object | string | undefined} output
 */
function print(output) {
  if (!output) return;

  let rest = Buffer.from(`${typeof output === "string" ? output : JSON.stringify(output)}\n`);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(fs.writeSync(1, rest));
    } catch (error) {
      retryIfBusy(error);
    }
  }
}

/**
 * Builds where there is no build, and at SessionStart where it is stale. After a failure, tool
 * calls do not each try again.
 * @param {string} event
 * @returns {string | undefined}
 */
function locateDist(event) {
  const isStart = event === "SessionStart" || event === "sessionStart";
  if (!isStart && fs.existsSync(`${pluginRoot}/dist/stamp.txt`)) return `${pluginRoot}/dist`;

  const { findDist, ensureDist, describeSetupFailure } = require("../scripts/launcher/dist.cjs");
  const found = isStart ? undefined : findDist();
  if (found) return found;

  const failed = `${require("node:os").tmpdir()}/wavegate-failed-${pluginRoot.replace(/\W/g, "").slice(-150)}`;
  if (
    !isStart &&
    Date.now() - (fs.statSync(failed, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SET_UP_RETRY_MS
  ) {
    return undefined;
  }

  try {
    return ensureDist();
  } catch (cause) {
    const { message, hint } = describeSetupFailure(cause);
    print({
      systemMessage: `${message}\nUntil then its guard may be off, and no session can start. ${hint}`,
    });
    fs.rmSync(failed, { force: true });
    fs.writeFileSync(failed, "", { flag: "wx" });
    return undefined;
  }
}

/**
 * Uses readSync, which reading standard input has already compiled. If a cache is larger than the
 * buffer, V8 rejects the part that was read.
 * @param {string} file
 */
function readCache(file) {
  if (!fs.existsSync(file)) return undefined;
  const buffer = Buffer.allocUnsafe(CACHE_LIMIT);
  return buffer.subarray(0, fs.readSync(fs.openSync(file, "r"), buffer, 0, CACHE_LIMIT, 0));
}

/**
 * Runs the per-tool-call bundles from V8's code caches, and renews those that this Node cannot use.
 * @param {string} dist
 * @param {Record<string, unknown>} payload
 */
function runGuard(dist, payload) {
  /** @type {string[]} */
  const uncached = [];
  // A bundle asks for these dozens of times, and Node's loader takes long over each.
  /** @type {Record<string, unknown>} */
  const builtIns = { "node:fs": fs, "node:path": require("node:path") };

  /** @param {string} name */
  function load(name) {
    const filename = `${dist}/${name}.cjs`;
    // Named as in code-cache.cjs, which is too slow to load here.
    const cache = `${dist}/${name}-${process.version}-${process.platform}-${process.arch}.cache`;
    const cachedData = payload.renewCache === true ? undefined : readCache(cache);
    const script = new (require("node:vm").Script)(fs.readFileSync(filename, "utf8"), {
      filename,
      cachedData,
    });
    if (!cachedData || script.cachedDataRejected) uncached.push(name);

    const bundle = {
      exports: /** @type {typeof import("../scripts/src/hooks/pre-tool-use/main.ts")} */ ({}),
    };
    script.runInThisContext()(
      bundle,
      (/** @type {string} */ id) => builtIns[id] ?? require(id),
      load,
    );

    return bundle.exports;
  }

  const isShell = ["Bash", "PowerShell", "Monitor"].includes(String(payload.tool_name));
  print(load(isShell ? "pre-tool-use" : "pre-tool-use-no-shell").handle(payload));
  try {
    for (const name of uncached) {
      fs.accessSync(dist, fs.constants.W_OK);
      require("../scripts/launcher/code-cache.cjs").writeCodeCache(dist, name);
    }
  } catch {
    // A read-only install only runs a little slower.
  }
}

async function main() {
  const input = readInput();
  if ("oversized" in input) {
    if (input.oversized !== "PreToolUse") {
      throw new Error("its payload is over the limit of 64 MB.");
    }

    const permissionDecisionReason =
      "Wavegate (too-large): the call is over the limit of 64 MB. Split it.";
    return print({
      hookSpecificOutput: {
        hookEventName: "PreToolUse",
        permissionDecision: "deny",
        permissionDecisionReason,
      },
    });
  }

  const payload = JSON.parse(input.text.trimStart());
  const event = payload?.hook_event_name;
  const dist = typeof event === "string" ? locateDist(event) : undefined;
  if (!dist) return;

  // hooks.json lists some events twice, and tells the entries apart by a flag such as --background.
  const [word] = process.argv.slice(2);
  const flag = word?.startsWith("--") ? word.slice(2) : undefined;
  if (flag) payload[`wavegate_${flag}`] = true;

  // `wavegate install` names the editor. Where Codex installed the plugin from the marketplace
  // instead, it is recognised by PLUGIN_ROOT, which only it sets.
  const named = flag ? undefined : word;
  const editor = named ?? (process.env.PLUGIN_ROOT === pluginRoot ? "codex" : undefined);
  if (editor) {
    const { handle } = await import(
      require("node:url").pathToFileURL(`${dist}/other-hosts.mjs`).href
    );
    return print(await handle(editor, payload));
  }
  if (event === "PreToolUse") {
    runGuard(dist, payload);
    // All of its work was synchronous, and an orderly shutdown would only keep the tool waiting.
    process.exit();
  }

  const { handle } = await import(require("node:url").pathToFileURL(`${dist}/hooks.mjs`).href);
  print(await handle(payload));
}

main().catch((cause) => {
  process.stderr.write(
    `wavegate: a hook could not do its work: ${cause?.message ?? cause} ${cause?.hint ?? ""}\n`,
  );
});
