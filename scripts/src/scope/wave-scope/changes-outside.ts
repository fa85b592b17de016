import { resolve } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { changedPaths } from "../../git/diff.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { gitIfAny } from "../../git/git.ts";
import { requireRepoRoot } from "../../git/preconditions.ts";
import { resolveRevision } from "../../git/refs.ts";
import { isRecordPath } from "../../store/layout.ts";
import { compileScope } from "../compile-scope.ts";
import { scopeMatcher } from "../in-scope.ts";
import { relativeInside, resolveTarget } from "../resolve-target.ts";

export interface ScopeCheck {
  ok: boolean;
  since: string;
  /** How many files changed. */
  changed: number;
  outside: string[];
}

const ALWAYS_WRITABLE = /^\.(claude|codex|cursor)\/(STATE\.md|wave-scope\.json)$/;

/**
 * Compares a scope with everything that was committed, staged, edited or added since a ref.
 * `scopeFile` itself is exempt.
 */
export async function changesOutside(
  cwd: string,
  patterns: string[],
  since: string,
  scopeFile?: string,
): Promise<ScopeCheck> {
  const root = await requireRepoRoot(cwd);
  const revision = await resolveRevision(root, since);
  const commit = revision && (await resolveRevision(root, `${revision}^{commit}`));
  if (!commit) {
    throw new WavegateError("bad-ref", `--since ${since} is no commit of this repository.`, {
      hint: "Name a commit, branch or tag. In a shallow clone, fetch it first.",
    });
  }

  // Compare with the merge base, so that new commits on a branch such as origin/main do not count.
  const base = (await gitIfAny(root, ["merge-base", commit, "HEAD"])) ?? commit;
  const [committed, dirty, ignoreCase] = await Promise.all([
    changedPaths(root, base, "HEAD"),
    dirtyPaths(root),
    gitIfAny(root, ["config", "--bool", "core.ignoreCase"]),
  ]);

  const ownFile = scopeFile && relativeInside(root, resolveTarget(resolve(cwd, scopeFile)));
  const changed = [...new Set([...committed, ...dirty])].filter(
    (path) => path !== ownFile && !isRecordPath(path) && !ALWAYS_WRITABLE.test(path),
  );
  const isAllowed = scopeMatcher(compileScope(patterns, ignoreCase === "true"));
  const outside = changed.filter((path) => !isAllowed(path)).sort();

  return { ok: outside.length === 0, since, changed: changed.length, outside };
}
