// `npm run knip`: lists unused files, exports and dependencies.
import { runTool } from "./run-tool.mjs";

runTool("test/node_modules/knip/bin/knip.js", process.argv.slice(2));
