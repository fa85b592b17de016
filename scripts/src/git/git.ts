import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { type Captured, type CaptureOptions, capture } from "../process/capture.ts";

export type GitOptions = Omit<CaptureOptions, "cwd">;

// A read must not take the index lock, which would fail the user's own git command, and no command
// may wait on a prompt.
const QUIET_ENV = { GIT_OPTIONAL_LOCKS: "0", GIT_TERMINAL_PROMPT: "0" };

/** Runs git and returns its result, whatever the exit code. */
export async function tryGit(
  root: string,
  args: readonly string[],
  options: GitOptions = {},
): Promise<Captured> {
  try {
    return await capture("git", args, {
      ...options,
      cwd: root,
      env: { ...QUIET_ENV, ...options.env },
    });
  } catch (cause) {
    if (codeOf(cause) !== "ENOENT") throw cause;
    throw new WavegateError("git-missing", `git could not be started in ${root}.`, {
      hint: "Install git and put it on PATH.",
    });
  }
}

/** Git's raw output. It throws if git fails. */
export async function gitBytes(
  root: string,
  args: readonly string[],
  options?: GitOptions,
): Promise<Buffer> {
  const { exitCode, stdout, stderr } = await tryGit(root, args, options);
  if (exitCode === 0) return stdout;

  throw new WavegateError(
    "git-failed",
    `git ${args.slice(0, 3).join(" ")} failed: ${stderr.trim()}`,
    { hint: "Fix what git reports, then run the same command again." },
  );
}

/** Git's output without its final line end. */
export async function git(
  root: string,
  args: readonly string[],
  options?: GitOptions,
): Promise<string> {
  return (await gitBytes(root, args, options)).toString().replace(/\r?\n$/, "");
}

/** Git's output, or undefined where it fails: for questions whose answer may be "there is none". */
export async function gitIfAny(
  root: string,
  args: readonly string[],
  options?: GitOptions,
): Promise<string | undefined> {
  const { exitCode, stdout } = await tryGit(root, args, options);
  return exitCode === 0 ? stdout.toString().trim() : undefined;
}

/** The lines of git's output; none where it fails. */
export async function gitLines(root: string, args: readonly string[]): Promise<string[]> {
  return ((await gitIfAny(root, args)) ?? "").split(/\r?\n/).filter(Boolean);
}

/** The fields of a command run with `-z`. */
export async function gitFields(
  root: string,
  args: readonly string[],
  options?: GitOptions,
): Promise<string[]> {
  return (await gitBytes(root, args, options)).toString().split("\0").slice(0, -1);
}
