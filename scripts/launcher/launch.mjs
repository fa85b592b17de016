import { createRequire } from "node:module";

// Importing CommonJS makes Node scan it for exports first; require skips that.
const require = createRequire(import.meta.url);
/** @type {typeof import("./dist.cjs")} */
const { ensureDist, ensureGateDist, pluginRoot, describeSetupFailure } = require("./dist.cjs");

/**
 * Runs the CLI, building it first where needed.
 * @param {string[]} command words that go before the user's own arguments
 */
export async function launch(command) {
  const args = [...command, ...process.argv.slice(2)];
  const isGate = args[0] === "gate";
  let dist;
  try {
    dist = isGate ? ensureGateDist() : ensureDist();
  } catch (cause) {
    const error = describeSetupFailure(cause);
    process.stderr.write(`wavegate: ${error.message}\n${error.hint}\n`);
    if (!process.stdout.isTTY || process.argv.includes("--json"))
      process.stdout.write(`${JSON.stringify({ error })}\n`);
    process.exitCode = 1;
    return;
  }
  process.env.WAVEGATE_PLUGIN_ROOT = pluginRoot;
  if (isGate) return require("./gate.cjs").runGate(dist, args);
  const { main } = await import(require("node:url").pathToFileURL(`${dist}/cli.mjs`).href);
  await main(args);
}
