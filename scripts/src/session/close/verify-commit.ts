import { WavegateError } from "../../errors/wavegate-error.ts";
import { changedPaths } from "../../git/diff.ts";
import { git } from "../../git/git.ts";
import { resolveRevision } from "../../git/refs.ts";
import { contentTree } from "../../git/snapshot.ts";
import { listSome } from "../../text/phrases.ts";
import { GATE_TRAILER, type ReadStamp, readStamp } from "./trailers.ts";

export interface Verification extends Partial<ReadStamp> {
  commit: string;
  verified: boolean;
  status: "match" | "records-only" | "mismatch" | "not-gated" | "no-trailer";
  say: string;
  /** The commit's own content, to which `tree` has to be equal. */
  content: string;
  /** The files that are not as the gate saw them, where this clone has the tree that it ran on. */
  differs?: string[];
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
  stamp: ReadStamp | undefined,
): Promise<Verdict> {
  if (!stamp) {
    return {
      status: "no-trailer",
      say: `It has no ${GATE_TRAILER} trailer that names its content.`,
    };
  }
  if (stamp.tree !== content) return mismatch(root, stamp.tree, content);
  if (stamp.gate === "pass") return { status: "match", say: "Its trailer matches its content." };

  const parent = await resolveRevision(root, `${commit}^`);
  return parent && (await changedPaths(root, parent, commit)).length === 0
    ? {
        status: "records-only",
        say: "No gate let it through, and it changes only Wavegate's records.",
      }
    : { status: "not-gated", say: "Its trailer does not say that a gate passed." };
}

/** Holds a commit's trailer against its content. It needs only git's objects, so it works in any clone. */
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
  const stamp = readStamp(message);
  const verdict = await judge(root, commit, content, stamp);
  const verified = verdict.status === "match" || verdict.status === "records-only";

  return { commit, verified, ...verdict, content, ...stamp };
}
