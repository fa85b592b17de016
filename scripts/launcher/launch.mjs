import { createRequire } from "node:module";

// Importing CommonJS makes Node scan it for exports first; require skips that.
const require = createRequire(import.meta.url);
/** @type {typeof import("./dist.cjs")} */
const {
  BUNDLED_COMMANDS,
  ensureDist,
  ensureDistFor,
  pluginRoot,
  describeSetupFailure,
} = require("./dist.cjs");

/**
 * Runs the CLI, building it first where needed.
 * @param {string[]} command words that go before the user's own arguments
 */
export async function launch(command) {
  const args = [...command, ...process.argv.slice(2)];
  const bundled = BUNDLED_COMMANDS.find((name) => name === args[0]);
  let dist;

  try {
    dist = bundled ? ensureDistFor(bundled) : ensureDist();
  } catch (cause) {
    const error = describeSetupFailure(cause);
    process.stderr.write(`wavegate: ${error.message}\n${error.hint}\n`);
    if (!process.stdout.isTTY || process.argv.includes("--json")) {
      process.stdout.write(`${JSON.stringify({ error })}\n`);
    }
    process.exitCode = 1;
    return;
  }

  process.env.WAVEGATE_PLUGIN_ROOT = pluginRoot;
  if (bundled) return require("./run-bundle.cjs").runBundle(dist, bundled, args);

  const { main } = await import(require("node:url").pathToFileURL(`${dist}/cli.mjs`).href);
  await main(args);
}
