// A claim stops two runners from taking the same issue. It is a ref on the remote, pointing to a
// commit whose message says which run holds the issue and until when.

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

/** The git remote that stores the claims. `.` is the local repository itself. */
export interface ClaimRemote {
  root: string;
  remote: string;
}

export interface IssueClaim {
  /** Extends the claim. False if it had expired and another run has taken the story. */
  renew(): Promise<boolean>;
  release(): Promise<void>;
}

function remoteError(remote: string, action: string, stderr: string): WavegateError {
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
  { root, remote }: ClaimRemote,
  pattern: string,
): Promise<Map<string, string>> {
  const { exitCode, stdout, stderr } = await tryGit(
    root,
    ["ls-remote", "--", remote, pattern],
    NETWORK,
  );
  if (exitCode !== 0) throw remoteError(remote, "read", stderr);

  return new Map(
    [...stdout.toString().matchAll(/^(\w+)\t(\S+)/gm)].map(([, id = "", ref = ""]) => [ref, id]),
  );
}

const commitAt = async (claimRemote: ClaimRemote, ref: string): Promise<string> =>
  (await remoteRefs(claimRemote, ref)).get(ref) ?? "";

/**
 * Moves a remote ref only if it is still at `from`, so the server decides any race. An empty `from`
 * means that the ref must not exist, and an empty `to` deletes it.
 */
async function compareAndSwap(
  claimRemote: ClaimRemote,
  ref: string,
  from: string,
  to: string,
): Promise<boolean> {
  // A claim holds no code, so the project's pre-push hook has nothing to check.
  const args = [
    "push",
    "--no-verify",
    `--force-with-lease=${ref}:${from}`,
    "--",
    claimRemote.remote,
    `${to}:${ref}`,
  ];

  const { exitCode, stderr } = await tryGit(claimRemote.root, args, NETWORK);
  if (exitCode === 0) return true;

  // The push may have succeeded even though the response was lost.
  const current = await commitAt(claimRemote, ref);
  if (current !== from) return current === to;
  // Another runner is pushing to the ref right now, or has claimed and released it meanwhile.
  if (/cannot lock ref|stale info|reference already exists/.test(stderr)) return false;
  throw remoteError(claimRemote.remote, "push a claim to", stderr);
}

/** Whether another run holds an unexpired claim. A malformed claim counts as expired. */
async function isHeldByOther(
  { root, remote }: ClaimRemote,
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
  // The ref moved between `ls-remote` and the fetch, so another runner is active.
  if (message === undefined) return true;

  const claim = parseObject(message);
  refuseNewer(ref, claim?.v, VERSION);
  return claim?.run !== run && Date.parse(String(claim?.expires)) > Date.now();
}

/**
 * Claims a story for a run, unless another run holds it. A resumed run takes back its own claim.
 */
export async function claimStory(
  claimRemote: ClaimRemote,
  issue: number,
  run: string,
  lastsMs = CLAIM_MS,
): Promise<IssueClaim | undefined> {
  const { root } = claimRemote;
  const ref = `refs/wavegate/claims/${issue}`;
  let claimCommit = await commitAt(claimRemote, ref);
  if (claimCommit && (await isHeldByOther(claimRemote, ref, claimCommit, run))) return undefined;

  const emptyTree = await git(root, ["mktree"], { input: "" });

  const renew = async (): Promise<boolean> => {
    // The nonce makes each commit unique. Two runners pushing the same commit would both succeed.
    const claim = {
      v: VERSION,
      run,
      expires: new Date(Date.now() + lastsMs).toISOString(),
      nonce: randomUUID(),
    };

    const commit = await internalCommit(root, emptyTree, null, JSON.stringify(claim));
    if (!(await compareAndSwap(claimRemote, ref, claimCommit, commit))) return false;

    claimCommit = commit;
    return true;
  };

  const release = async (): Promise<void> =>
    void (await compareAndSwap(claimRemote, ref, claimCommit, ""));
  return (await renew()) ? { renew, release } : undefined;
}
