import type { Shell } from "zx/core";
import { WavegateError } from "../errors/wavegate-error.ts";
import { dirtyPaths } from "../git/entries.ts";
import { freeGitLocks } from "../git/locks.ts";
import { currentBranch, resolveRevision } from "../git/refs.ts";
import { childEnvironment } from "../process/child-environment.ts";
import { scriptShell } from "../process/script-shell.ts";
import { maskCredentials } from "../secrets/mask-credentials.ts";
import { isRecordPath } from "../store/layout.ts";
import { listSome } from "../text/phrases.ts";

/** A stage that has failed in a way that deserves an issue. */
export class RedStage extends Error {}

/** A release that may not go on as things are. */
export const notReady = (message: string, hint: string): WavegateError =>
  new WavegateError("not-ready", message, { hint, exitCode: 2 });

/** The git commands of a release, in one repository. */
export class ReleaseGit {
  readonly #shell: Shell;

  constructor(readonly root: string) {
    const env = childEnvironment({ GIT_TERMINAL_PROMPT: "0" });
    this.#shell = scriptShell(root)({ env, nothrow: true });
  }

  /** What git prints; undefined if it fails. */
  async ask(...args: string[]): Promise<string | undefined> {
    const { exitCode, stdout } = await this.#shell`git ${args}`;
    return exitCode === 0 ? stdout.trim() : undefined;
  }

  async run(...args: string[]): Promise<string> {
    const { exitCode, stdout, stderr } = await this.#shell`git ${args}`;
    if (exitCode === 0) return stdout.trim();
    throw new RedStage(
      maskCredentials(
        `git ${args.find((arg) => !arg.startsWith("-"))} failed:\n${stdout}${stderr}`
          .trim()
          .slice(-3000),
      ),
    );
  }

  async contains(commit: string, ancestor: string): Promise<boolean> {
    return (await this.ask("merge-base", "--is-ancestor", ancestor, commit)) !== undefined;
  }

  /** The commit of a tag on the remote; undefined if it has no such tag. */
  async remoteTag(remote: string, tag: string): Promise<string | undefined> {
    const ref = `refs/tags/${tag}`;
    const listed = await this.run("ls-remote", "--", remote, ref, `${ref}^{}`);
    // The commit behind an annotated tag comes last.
    return listed.split("\n").at(-1)?.split("\t")[0] || undefined;
  }

  localTag(tag: string): Promise<string | undefined> {
    return resolveRevision(this.root, `refs/tags/${tag}^{commit}`);
  }

  /** Refuses uncommitted changes, but for those to the files in `allowed`. */
  async requireClean(allowed: readonly string[] = []): Promise<void> {
    const dirty = (await dirtyPaths(this.root)).filter(
      (path) => !isRecordPath(path) && !allowed.includes(path),
    );
    if (dirty.length === 0) return;
    throw notReady(
      `The working tree is not clean: ${listSome(dirty)}.`,
      "Commit or stash that, then run the same command again.",
    );
  }

  /** Also clears the locks that a killed git left. */
  async switchTo(branch: string): Promise<void> {
    await freeGitLocks(this.root, ["index", "HEAD", `refs/heads/${branch}`]);
    if ((await currentBranch(this.root)) !== branch) await this.run("switch", "--quiet", branch);
  }

  /** Merges into the current branch, and leaves nothing half done. */
  async merge(revision: string): Promise<void> {
    await this.run("merge", "--ff", "--no-edit", revision).catch(async (cause: unknown) => {
      await this.ask("merge", "--abort");
      throw cause;
    });
  }

  /** Never with force, and never with other tags than the one that is named. */
  async push(remote: string, commit: string, ref: string): Promise<void> {
    await this.run("push", "--no-force", "--no-follow-tags", "--", remote, `${commit}:${ref}`);
  }
}
