import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { isOffLimits } from "../scope/off-limits.ts";
import type { Session } from "./journal/session-files.ts";
import { heldByOthers } from "./journal/view.ts";

/** Files that set the rules for agents, hold secrets or run in CI. Only the user hands them out. */
const SENSITIVE = new RegExp(
  [
    String.raw`\.(orchestrator|claude|codex|cursor|agents|husky|githooks|devcontainer)(/|$)`,
    String.raw`(CLAUDE(\.local)?\.md|AGENTS\.md|CODEOWNERS|\.mcp\.json|\.cursorrules)$`,
    String.raw`(\.git(ignore|attributes|modules)|\.pre-commit-config\.yaml|\.?lefthook\.ya?ml)$`,
    String.raw`\.(github|gitlab|gitea|forgejo|circleci|buildkite|woodpecker|ci)(/|$)`,
    String.raw`(\.(gitlab-ci|travis|drone|cirrus|woodpecker)|\.?appveyor|cloudbuild)\.ya?ml$`,
    String.raw`((azure|bitbucket)-pipelines[^/]*\.ya?ml|Jenkinsfile[^/]*)$`,
    String.raw`(\.env(rc|\.[^/]*)?|\.(npmrc|pypirc|netrc)|id_(rsa|dsa|ecdsa|ed25519)[^/]*)$`,
    String.raw`([^/]*\.(env|pem|key|p12|pfx|jks|keystore|tfvars)|\.ssh/.*|\.aws/.*)$`,
    String.raw`(\.?secrets?|credentials)(\.(json|ya?ml|toml|ini|txt))?$`,
  ]
    .map((name) => `(^|/)${name}`)
    .join("|"),
  "i",
);

/**
 * Whether git has all there is of a file: it is absent, or as it was committed. An ignored file is
 * somebody's own. Synchronous, because the PreToolUse hook is.
 */
function holdsNothingUncommitted(root: string, path: string): boolean {
  const args = ["--literal-pathspecs", "--no-optional-locks", "status", "--porcelain", "--ignored"];
  const { status, stdout } = spawnSync("git", [...args, "--untracked-files=all", "--", path], {
    cwd: root,
    encoding: "utf8",
    timeout: 10_000,
  });
  return status === 0 && stdout === "";
}

/**
 * Whether a task may have a file that its plan did not foresee, without the user being asked.
 * `reserved` are the session's own paths that are spoken for.
 */
export function isFreePath({ root, id }: Session, reserved: string[], path: string): boolean {
  if (isOffLimits(path) || SENSITIVE.test(path)) return false;
  if (statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory()) return false;

  const held = [...reserved, ...heldByOthers(root, id).flatMap((other) => other.held)];
  return !scopeMatcher(compileScope(held, true))(path) && holdsNothingUncommitted(root, path);
}
