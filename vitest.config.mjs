import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { compileValidator, VALIDATOR_SUFFIX } from "./scripts/launcher/validators.mjs";

const validators = {
  name: "validators",
  enforce: "pre",
  load: (id) =>
    id.endsWith(VALIDATOR_SUFFIX) ? compileValidator(id.slice(0, -VALIDATOR_SUFFIX.length)) : null,
};

export default defineConfig({
  plugins: [validators],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "**/fixtures/**"],
    globalSetup: "test/support/build-once.ts",
    env: { WAVEGATE_PLUGIN_ROOT: fileURLToPath(new URL(".", import.meta.url)) },
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Most tests wait on child processes, so one worker more than a small machine has cores pays off.
    maxWorkers: 3,
    isolate: false,
  },
});
