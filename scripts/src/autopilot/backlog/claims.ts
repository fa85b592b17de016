import { randomUUID } from "node:crypto";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { git, gitIfAny, tryGit } from "../../git/git.ts";
import { internalCommit } from "../../git/trees.ts";
import { maskCredentials } from "../../secrets/mask-credentials.ts";
import { refuseNewer } from "../../store/json-lines.ts";
import { parseObject } from "../../store/json-values.ts";

const VERSION = 1;
const NETWORK = { timeoutMs: 60_000, env: { GCM_INTERACTIVE: "never" } };

export const CLAIM_MS = 30 * 60_000;

/** Where claims are settled. The remote `.` is the repository itself. */
export interface Arbiter {
  root: string;
  remote: string;
}

export interface IssueClaim {
  /** Puts off the expiry. False where it had expired and another has taken the story. */
  renew(): Promise<boolean>;
  release(): Promise<void>;
}

function remoteFault(remote: string, action: string, stderr: string): WavegateError {
  return new WavegateError(
    "remote-failed",
    maskCredentials(`Could not ${action} ${remote}: ${stderr.trim()}`),
    {
      hint: "Check the connection and that you may push there, or keep the work on this machine with --no-push.",
      exitCode: 2,
    },
  );
}

/** The remote's refs that match a pattern, each with its commit. */
export async function remoteRefs(
  { root, remote }: Arbiter,
  pattern: string,
): Promise<Map<string, string>> {
  const { exitCode, stdout, stderr } = await tryGit(
    root,
    ["ls-remote", "--", remote, pattern],
    NETWORK,
  );
  if (exitCode !== 0) throw remoteFault(remote, "read", stderr);

  return new Map(
    [...stdout.toString().matchAll(/^(\w+)\t(\S+)/gm)].map(([, id = "", ref = ""]) => [ref, id]),
  );
}

const holderOf = async (arbiter: Arbiter, ref: string): Promise<string> =>
  (await remoteRefs(arbiter, ref)).get(ref) ?? "";

/** Moves a ref only if it is still at `from`; the empty string is no ref. The server decides a race. */
async function swap(arbiter: Arbiter, ref: string, from: string, to: string): Promise<boolean> {
  // A claim holds no code, so the project's pre-push hook has nothing to check.
  const args = [
    "push",
    "--no-verify",
    `--force-with-lease=${ref}:${from}`,
    "--",
    arbiter.remote,
    `${to}:${ref}`,
  ];

  const { exitCode, stderr } = await tryGit(arbiter.root, args, NETWORK);
  if (exitCode === 0) return true;

  // The push may have arrived though its answer did not.
  const now = await holderOf(arbiter, ref);
  if (now !== from) return now === to;
  // Another's push holds the ref's lock at this moment, or has come and gone.
  if (/cannot lock ref|stale info|reference already exists/.test(stderr)) return false;
  throw remoteFault(arbiter.remote, "push a claim to", stderr);
}

/** A claim that cannot be read has no holder who could renew it. */
async function isLive(
  { root, remote }: Arbiter,
  ref: string,
  commit: string,
  run: string,
): Promise<boolean> {
  await tryGit(
    root,
    ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--", remote, ref],
    NETWORK,
  );

  const message = await gitIfAny(root, ["show", "--no-patch", "--format=%B", commit]);
  // It moved between the look and the fetch, so someone is there.
  if (message === undefined) return true;

  const claim = parseObject(message);
  refuseNewer(ref, claim?.v, VERSION);
  return claim?.run !== run && Date.parse(String(claim?.expires)) > Date.now();
}

/** Takes a story for a run, unless another run holds it. A run that is resumed takes its own claim back. */
export async function claimStory(
  arbiter: Arbiter,
  issue: number,
  run: string,
  lastsMs = CLAIM_MS,
): Promise<IssueClaim | undefined> {
  const { root } = arbiter;
  const ref = `refs/wavegate/claims/${issue}`;
  let held = await holderOf(arbiter, ref);
  if (held && (await isLive(arbiter, ref, held, run))) return undefined;

  const emptyTree = await git(root, ["mktree"], { input: "" });

  const renew = async (): Promise<boolean> => {
    // Two equal commits would both count as pushed.
    const claim = {
      v: VERSION,
      run,
      expires: new Date(Date.now() + lastsMs).toISOString(),
      nonce: randomUUID(),
    };

    const commit = await internalCommit(root, emptyTree, null, JSON.stringify(claim));
    if (!(await swap(arbiter, ref, held, commit))) return false;

    held = commit;
    return true;
  };

  const release = async (): Promise<void> => void (await swap(arbiter, ref, held, ""));
  return (await renew()) ? { renew, release } : undefined;
}
