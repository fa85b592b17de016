// `npm run knip`: lists unused files, exports and dependencies. knip is one of the heavy tools in
// test/.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { install } from "./install.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
install(root, ["--ignore-scripts"]);
install(join(root, "test"));

const knip = join(root, "test", "node_modules", "knip", "bin", "knip.js");
const { status } = spawnSync(process.execPath, [knip, ...process.argv.slice(2)], {
  cwd: root,
  stdio: "inherit",
});
process.exit(status ?? 1);
