import { WavegateError } from "../../errors/wavegate-error.ts";
import { changedPaths } from "../../git/diff.ts";
import { git, gitLines } from "../../git/git.ts";
import { resolveRevision } from "../../git/refs.ts";
import { contentTree } from "../../git/snapshot.ts";
import { listSome } from "../../text/phrases.ts";
import { GATE_TRAILER, type ParsedTrailers, parseTrailers } from "./trailers.ts";

export interface Verification extends Partial<ParsedTrailers> {
  commit: string;
  verified: boolean;
  status: "match" | "records-only" | "mismatch" | "not-gated" | "no-trailer";
  say: string;
  /** The commit's own content, to which `tree` has to be equal. */
  content: string;
  /** The files that are not as the gate saw them, where this clone has the tree that it ran on. */
  differs?: string[];
  /** For a merge or a squash: the commit of the same content whose trailer this is. */
  via?: string;
}

type Verdict = Pick<Verification, "status" | "say" | "differs">;

export function readMessage(root: string, commit: string): Promise<string> {
  return git(root, ["show", "--no-patch", "--no-show-signature", "--format=%B", commit, "--"]);
}

async function mismatch(root: string, tree: string, content: string): Promise<Verdict> {
  const say =
    "Its content is not what the gate ran on. It may have been amended, rebased or cherry-picked since.";
  if (!(await resolveRevision(root, `${tree}^{tree}`))) return { status: "mismatch", say };
  const differs = await changedPaths(root, tree, content);
  return { status: "mismatch", say: `${say} Different: ${listSome(differs)}.`, differs };
}

async function judge(
  root: string,
  commit: string,
  content: string,
  trailers: ParsedTrailers | undefined,
): Promise<Verdict> {
  if (!trailers) {
    return {
      status: "no-trailer",
      say: `It has no ${GATE_TRAILER} trailer that names its content.`,
    };
  }
  if (trailers.tree !== content) return mismatch(root, trailers.tree, content);
  if (trailers.gate === "pass") return { status: "match", say: "Its trailer matches its content." };

  const parent = await resolveRevision(root, `${commit}^`);
  if (parent && (await changedPaths(root, parent, commit)).length === 0) {
    return {
      status: "records-only",
      say: "No gate let it through, and it changes only Wavegate's records.",
    };
  }

  return { status: "not-gated", say: "Its trailer does not say that a gate passed." };
}

/** The gated commit whose very content a merge or a squash brought in, if this clone has it. */
async function findOriginal(
  root: string,
  commit: string,
  content: string,
): Promise<{ via: string; trailers: ParsedTrailers } | undefined> {
  const parents = await gitLines(root, ["rev-parse", `${commit}^@`]);
  // A squash has no link to its source, which is on another branch.
  const range = parents.length > 1 ? [commit] : ["--branches", "--remotes", "--not", commit];
  const search = [
    "--fixed-strings",
    `--grep=${GATE_TRAILER}: pass tree=${content}`,
    "--max-count=5",
  ];

  for (const via of await gitLines(root, ["rev-list", ...search, ...range, "--"])) {
    const trailers = parseTrailers(await readMessage(root, via), content);
    if (trailers?.tree === content && (await contentTree(root, via)) === content)
      return { via, trailers };
  }
  return undefined;
}

/**
 * Compares a commit's trailer with its content. It needs only git's objects, so it works in any
 * clone.
 */
export async function verifyCommit(root: string, revision: string): Promise<Verification> {
  const id = await resolveRevision(root, revision);
  const commit = id && (await resolveRevision(root, `${id}^{commit}`));
  if (!commit) {
    throw new WavegateError("unknown-ref", `"${revision}" is not a commit of this repository.`, {
      hint: "Check its spelling, or fetch it first.",
    });
  }

  const [message, content] = await Promise.all([
    readMessage(root, commit),
    contentTree(root, commit),
  ]);
  const trailers = parseTrailers(message, content);
  const original =
    trailers?.tree === content ? undefined : await findOriginal(root, commit, content);
  if (original) {
    const { via } = original;
    const say = `It has the content of ${via.slice(0, 7)}, whose trailer matches that.`;
    return { commit, verified: true, status: "match", say, content, via, ...original.trailers };
  }

  const verdict = await judge(root, commit, content, trailers);
  const verified = verdict.status === "match" || verdict.status === "records-only";

  return { commit, verified, ...verdict, content, ...trailers };
}
