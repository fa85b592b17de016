// `npm test`: installs what the suite needs, then runs it. `--all` adds the long tests; other
// arguments go to vitest.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { install } from "./install.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
install(root, ["--ignore-scripts"]);
install(join(root, "test"));
const args = process.argv.slice(2).filter((arg) => arg !== "--all");
if (process.argv.includes("--all")) process.env.WAVEGATE_LONG_TESTS = "1";
const vitest = join(root, "node_modules", "vitest", "vitest.mjs");
const { status } = spawnSync(process.execPath, [vitest, "run", ...args], {
  cwd: root,
  stdio: "inherit",
});
process.exit(status ?? 1);
