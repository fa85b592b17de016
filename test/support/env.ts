import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * An environment built from nothing, so that no token, git setting or CI flag of the caller reaches
 * a test.
 */
export function cleanEnv(extra: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, ComSpec, PATHEXT, TMPDIR, TEMP } = process.env;
  return {
    ...{ PATH, SystemRoot, ComSpec, PATHEXT, TMPDIR, TEMP },
    HOME: join(tmpdir(), "wavegate-test-home"),
    GIT_CONFIG_NOSYSTEM: "1",
    npm_config_update_notifier: "false",
    ...extra,
  };
}
