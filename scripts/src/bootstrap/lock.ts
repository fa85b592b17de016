import { createHash } from "node:crypto";
import { join } from "node:path";
import { stringify } from "yaml";
import { problemsError } from "../errors/wavegate-error.ts";
import { pluginVersion } from "../process/plugin.ts";
import { readUserFile } from "../store/files.ts";
import { refuseNewer } from "../store/json-lines.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { parseLocated } from "../store/yaml-document.ts";
import { decodeText } from "../text/decode.ts";
import { type BootstrapTier, TIERS } from "./types.ts";

export const LOCK_FILE = ".orchestrator/bootstrap.lock";
const LOCK_VERSION = 1;

export interface Lock {
  tier: BootstrapTier | undefined;
  /** The fingerprint of each renewable file, as it was written. */
  files: JsonObject;
  /** The whole file as read, so that another tool's keys survive a rewrite. */
  stored: JsonObject;
}

/** Hashes the decoded text, so that git converting line ends does not look like a user's edit. */
export function contentHash(bytes: Buffer): string {
  return `sha256:${createHash("sha256").update(decodeText(bytes).text).digest("hex")}`;
}

export function readLock(root: string): Lock {
  const { data, problems } = parseLocated(
    readUserFile(join(root, LOCK_FILE))?.text ?? "",
    LOCK_FILE,
  );
  if (problems.length > 0) {
    throw problemsError(
      "bad-lock",
      LOCK_FILE,
      problems,
      "Fix or delete it, then run: wavegate bootstrap",
    );
  }

  const stored = isObject(data) ? data : {};
  refuseNewer(LOCK_FILE, stored.version, LOCK_VERSION);
  return {
    tier: TIERS.find((tier) => tier === stored.tier),
    files: isObject(stored.files) ? stored.files : {},
    stored,
  };
}

export function lockText({ tier, files, stored }: Lock, archetype: string | null): string {
  const written = { timestamp: new Date().toISOString(), "plugin-version": pluginVersion() };
  return stringify({
    version: LOCK_VERSION,
    archetype,
    source: "wavegate",
    ...stored,
    tier,
    ...written,
    files,
  });
}
