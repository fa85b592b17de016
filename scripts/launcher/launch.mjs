import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

// Importing CommonJS makes Node scan it for exports first; require skips that.
/** @type {typeof import("./dist.cjs")} */
const { ensureDist, pluginRoot, describeSetupFailure } = createRequire(import.meta.url)("./dist.cjs");

/**
 * Runs the CLI, building it first where needed.
 * @param {string[]} command words that go before the user's own arguments
 */
export async function launch(command) {
  let dist;
  try {
    dist = ensureDist();
  } catch (cause) {
    const error = describeSetupFailure(cause);
    process.stderr.write(`wavegate: ${error.message}\n${error.hint}\n`);
    if (!process.stdout.isTTY || process.argv.includes("--json"))
      process.stdout.write(`${JSON.stringify({ error })}\n`);
    process.exitCode = 1;
    return;
  }
  process.env.WAVEGATE_PLUGIN_ROOT = pluginRoot;
  const { main } = await import(pathToFileURL(join(dist, "cli.mjs")).href);
  await main([...command, ...process.argv.slice(2)]);
}
