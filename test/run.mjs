// `npm test`: installs what the suite needs, then runs it. `--all` adds the long tests; other
// arguments go to vitest.
import { runTool } from "./run-tool.mjs";

const args = process.argv.slice(2).filter((arg) => arg !== "--all");
if (process.argv.includes("--all")) process.env.WAVEGATE_LONG_TESTS = "1";

runTool("node_modules/vitest/vitest.mjs", ["run", ...args]);
