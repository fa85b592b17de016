// The commit that a change in CI is measured from. Hosted CI checks out one commit and no history,
// so what is missing is fetched.
import { readFileSync } from "node:fs";
import { gitIfAny } from "../git/git.ts";
import { resolveRevision } from "../git/refs.ts";
import { listRemotes, usualRemote } from "../git/remotes.ts";
import { type JsonObject, objectAt, parseObject } from "../store/json-values.ts";

const FETCH_TIMEOUT_MS = 120_000;
const DEEPER = ["--deepen=50", "--deepen=1000", "--unshallow"];
const COMMIT_ID = /^(?!0+$)[\da-f]{40,64}$/;
/** The branch that a pull request is for, as each CI service names it. */
const TARGET_BRANCH = [
  "GITHUB_BASE_REF",
  "CI_MERGE_REQUEST_TARGET_BRANCH_NAME",
  "SYSTEM_PULLREQUEST_TARGETBRANCH",
  "BITBUCKET_PR_DESTINATION_BRANCH",
  "BUILDKITE_PULL_REQUEST_BASE_BRANCH",
  "CHANGE_TARGET",
];

function githubEvent(): JsonObject {
  try {
    return parseObject(readFileSync(process.env.GITHUB_EVENT_PATH ?? "", "utf8")) ?? {};
  } catch {
    return {};
  }
}

export const isShallow = async (repo: string): Promise<boolean> =>
  (await gitIfAny(repo, ["rev-parse", "--is-shallow-repository"])) === "true";

/** Read from the commit itself, since to other commands a shallow commit has no parents. */
export async function parentsOfHead(repo: string): Promise<string[]> {
  const header = (await gitIfAny(repo, ["cat-file", "commit", "HEAD"]))?.split("\n\n")[0];
  return header?.match(/(?<=^parent )\w+/gm) ?? [];
}

async function fetch(repo: string, options: string[], wanted: string[]): Promise<boolean> {
  const remote = usualRemote(await listRemotes(repo));
  const args = [
    "fetch",
    "--quiet",
    "--no-tags",
    "--no-recurse-submodules",
    ...options,
    "--",
    `${remote}`,
    ...wanted,
  ];
  return (
    remote !== undefined &&
    (await gitIfAny(repo, args, { timeoutMs: FETCH_TIMEOUT_MS })) !== undefined
  );
}

/** The id of a commit, or of a branch on the remote, fetched if it is not here. */
async function obtain(repo: string, name: string): Promise<string | undefined> {
  const isCommit = COMMIT_ID.test(name);
  const ref = isCommit ? name : `refs/remotes/${usualRemote(await listRemotes(repo))}/${name}`;
  const known = await resolveRevision(repo, `${ref}^{commit}`);
  if (known && isCommit) return known;

  // A branch is fetched even if it is here: a runner may reuse an old clone. A depth would cut the
  // history of a whole clone short.
  const depth = !known && (await isShallow(repo)) ? ["--depth=1"] : [];
  await fetch(repo, depth, [isCommit ? name : `+refs/heads/${name}:${ref}`]);
  return resolveRevision(repo, `${ref}^{commit}`);
}

/** Where HEAD and a commit part ways. A shallow clone is deepened until that shows. */
export async function fetchForkPoint(repo: string, commit: string): Promise<string | undefined> {
  const forkPoint = (): Promise<string | undefined> =>
    gitIfAny(repo, ["merge-base", commit, "HEAD"]);
  const head = (await resolveRevision(repo, "HEAD")) ?? "";

  for (const option of DEEPER) {
    const found = await forkPoint();
    if (found || !(await isShallow(repo))) return found;
    // Some servers hand out only the commits that a branch names.
    if (!(await fetch(repo, [option], [head, commit])) && !(await fetch(repo, [option], []))) break;
  }
  return forkPoint();
}

/**
 * Whether HEAD is the merge that CI made of a pull request and its target. The first parent is then
 * the target as it is now, while the base that the event names may be older.
 */
function isTrialMerge(
  head: string,
  parents: string[],
  event: JsonObject,
  named: string[],
): boolean {
  const { env } = process;
  if (parents.length !== 2) return false;
  if (env.GITLAB_CI) return /^merge(d_result|_train)$/.test(env.CI_MERGE_REQUEST_EVENT_TYPE ?? "");

  // The request's own last commit may be a merge too: of the target into it.
  const isOwnCommit =
    objectAt(event, "pull_request", "head").sha === head ||
    (env.GITHUB_SHA ?? head) !== head ||
    named.includes(parents[1] ?? "");
  const isRequest = env.GITHUB_ACTIONS
    ? (env.GITHUB_EVENT_NAME ?? "pull_request") === "pull_request"
    : env.BUILD_REASON === "PullRequest";
  return isRequest && !isOwnCommit;
}

/** What CI names as the base, best first: commits and branches. */
function candidates(event: JsonObject): string[] {
  const { env } = process;
  const request = objectAt(event, "pull_request", "base");
  const commits = [
    env.WAVEGATE_CI_BASE,
    request.sha,
    objectAt(event, "merge_group").base_sha,
    event.before,
    env.CI_COMMIT_BEFORE_SHA,
  ];
  const isCommit = (name: unknown): boolean => COMMIT_ID.test(`${name}`);

  return [
    ...[env.CI_MERGE_REQUEST_DIFF_BASE_SHA].filter(isCommit),
    ...[...TARGET_BRANCH.map((name) => env[name]), request.ref],
    ...commits.filter(isCommit),
    // A new branch has no commit before it, and a forced push may have dropped the one that was.
    ...[
      env.WAVEGATE_CI_DEFAULT_BRANCH,
      env.CI_DEFAULT_BRANCH,
      objectAt(event, "repository").default_branch,
    ],
  ].flatMap((name) => (typeof name === "string" && name ? name.replace(/^refs\/heads\//, "") : []));
}

/** Undefined if CI names no base, or none that can be had. */
export async function findCiBase(repo: string): Promise<string | undefined> {
  const event = githubEvent();
  const named = [...new Set(candidates(event))];
  const [head = "", parents] = await Promise.all([
    resolveRevision(repo, "HEAD"),
    parentsOfHead(repo),
  ]);

  if (parents[0] && isTrialMerge(head, parents, event, named)) {
    const parent = await obtain(repo, parents[0]);
    if (parent) return parent;

    // An older base would blame the request for what the target has gained since.
    await fetch(repo, ["--deepen=1"], [head]);
    for (const branch of named.filter((name) => !COMMIT_ID.test(name))) await obtain(repo, branch);
    return resolveRevision(repo, `${parents[0]}^{commit}`);
  }

  for (const name of named) {
    const commit = await obtain(repo, name);
    const forkPoint = commit && (await fetchForkPoint(repo, commit));
    if (forkPoint && forkPoint !== head) return forkPoint;
  }
  return undefined;
}
