import { messageOf } from "../errors/causes.ts";
import type { Captured } from "../process/capture.ts";
import { quotePosix } from "../process/quote.ts";
import { wavegateCommand } from "../process/wavegate-command.ts";
import { maskCredentials } from "../secrets/mask-credentials.ts";
import { gitIfAny, tryGit } from "./git.ts";
import { listRemotes, usualRemote } from "./remotes.ts";

export interface PushResult {
  status: "pushed" | "failed" | "skipped";
  remote: string | null;
  branch: string | null;
  message: string;
  hint: string | null;
}

interface PushRequest {
  /** null on a detached HEAD. */
  branch: string | null;
  remote?: string;
  timeoutMs?: number;
}

type PushOutcome = Pick<PushResult, "status" | "message" | "hint">;

/** Long enough for a pre-push hook that runs tests. */
const TIMEOUT_MS = 300_000;
const NO_ACCESS =
  /authentication failed|permission denied|could not read (username|password)|error: 40[13]/i;

/** How GitHub's rules and GitLab refuse a push to a branch that takes only pull requests. */
const PROTECTED = /protected branch|GH006|must be made through a pull request/i;

/** Whether a push failed because the branch is protected. */
export const hitProtection = ({ status, message }: PushResult): boolean =>
  status === "failed" && PROTECTED.test(message);

const setting = (root: string, key: string): Promise<string | undefined> =>
  gitIfAny(root, ["config", "--get", key]);

/** The remote that `git push` would choose. */
export async function chooseRemote(
  root: string,
  branch: string,
  remotes: string[],
): Promise<string | undefined> {
  const keys = [`branch.${branch}.pushRemote`, "remote.pushDefault", `branch.${branch}.remote`];
  const configured = await Promise.all(keys.map((key) => setting(root, key)));
  // "." is this repository: the branch follows a local one.
  return configured.find((name) => name && name !== ".") ?? usualRemote(remotes);
}

function explainFailure(
  { exitCode, stdout, stderr }: Captured,
  remote: string,
  branch: string,
): PushOutcome {
  const target = `${quotePosix(remote)} ${quotePosix(branch)}`;

  const failed = (message: string, advice: string): PushOutcome => ({
    status: "failed",
    message,
    hint: `The commit is safe on your machine. ${advice} run: git push ${target}`,
  });

  if (exitCode === null) {
    return failed(`The push to ${remote} did not finish in time.`, "Check the connection, then");
  }
  if (/^!\t.*\[rejected\] \((fetch first|non-fast-forward)\)/m.test(stdout.toString())) {
    const advice = `Run git pull --rebase --autostash ${target}, check the result, then`;
    return failed(`${remote} has commits on ${branch} that you do not have.`, advice);
  }

  const output = maskCredentials(`${stdout}\n${stderr}`).split(/[\r\n]+/);
  const lastLines = output.filter((line) => line.trim() && line !== "Done").slice(-12);
  const excerpt = lastLines.join("\n").slice(-2000);
  const message = `The push to ${remote} failed:\n${excerpt}`;
  if (stdout.includes("[remote rejected]") && PROTECTED.test(`${stdout}${stderr}`)) {
    return {
      status: "failed",
      message,
      hint: `The commit is safe on your machine. ${branch} is protected. To push another branch and open a pull request, run: ${wavegateCommand("pr", "create")}`,
    };
  }
  if (stdout.includes("[remote rejected]")) {
    return failed(
      message,
      "If the branch is protected, push another and open a pull request. Otherwise fix it and",
    );
  }

  return failed(
    message,
    NO_ACCESS.test(stderr) ? `Sign in to ${remote}, then` : "Fix what git reports, then",
  );
}

async function push(
  root: string,
  remote: string,
  branch: string,
  timeoutMs: number,
): Promise<PushOutcome> {
  const ref = `refs/heads/${branch}`;
  const upstream = (await setting(root, `branch.${branch}.merge`)) ? [] : ["--set-upstream"];
  // Naming both sides overrides any configured refspec, which might force the push or send it to
  // another branch.
  const args = ["push", "--porcelain", "--no-force", ...upstream, "--", remote, `${ref}:${ref}`];
  const result = await tryGit(root, args, { timeoutMs, env: { GCM_INTERACTIVE: "never" } });
  if (result.exitCode !== 0) return explainFailure(result, remote, branch);
  return { status: "pushed", message: `Pushed ${branch} to ${remote}.`, hint: null };
}

async function attemptPush(
  root: string,
  { branch, remote, timeoutMs = TIMEOUT_MS }: PushRequest,
): Promise<PushResult> {
  const skip = (message: string, hint: string): PushResult => ({
    status: "skipped",
    remote: null,
    branch,
    message,
    hint,
  });

  if (branch === null) {
    return skip("Not pushed: HEAD is on no branch.", "Keep the commit with: git switch -c <name>");
  }

  const remotes = await listRemotes(root);
  const chosen = remote ?? (await chooseRemote(root, branch, remotes));
  if (chosen) return { remote: chosen, branch, ...(await push(root, chosen, branch, timeoutMs)) };

  const command = `git push --set-upstream <remote> ${quotePosix(branch)}`;
  return remotes.length === 0
    ? skip(
        "Not pushed: the repository has no remote.",
        `Add one with git remote add, then run: ${command}`,
      )
    : skip(`Not pushed: it could go to any of ${remotes.join(", ")}.`, `Run: ${command}`);
}

/**
 * Pushes a branch to the branch of the same name, never with force. It never throws: a failure is
 * returned, with its credentials masked.
 */
export async function pushBranch(root: string, request: PushRequest): Promise<PushResult> {
  const result = await attemptPush(root, request).catch(
    (cause: unknown): PushResult => ({
      status: "failed",
      remote: request.remote ?? null,
      branch: request.branch,
      message: messageOf(cause),
      hint: "The commit is safe on your machine. Fix that, then run: git push",
    }),
  );

  const mask = (text: string | null): string | null => text && maskCredentials(text);
  return {
    ...result,
    remote: mask(result.remote),
    message: maskCredentials(result.message),
    hint: mask(result.hint),
  };
}
