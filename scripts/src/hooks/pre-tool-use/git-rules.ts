import { checkoutParts, gitOptions } from "../../guard/shell/git-options.ts";
import type { GitCall } from "../../guard/types.ts";
import { relativeInside, resolveTarget } from "../../scope/resolve-target.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";

const PUBLISHING = ["commit", "push"];
/** These change HEAD, the index or every file at once, while other agents work in the same tree. */
const TREE_WIDE = [
  ...PUBLISHING,
  "stash",
  "switch",
  "checkout",
  "reset",
  "merge",
  "rebase",
  "pull",
  "cherry-pick",
  "revert",
  "am",
  "bisect",
  "sparse-checkout",
  "symbolic-ref",
  "update-ref",
];

function isReadOnly({ subcommand, args }: GitCall): boolean {
  const [first = ""] = args;
  if (first === "--help" || first === "-h" || first.startsWith("--show-current-patch")) return true;

  switch (subcommand) {
    case "stash":
      return ["list", "show", "create"].includes(first);
    case "bisect":
      return ["log", "view", "visualize", "terms", "help"].includes(first);
    case "sparse-checkout":
      return first === "list" || first === "check-rules";
    case "symbolic-ref":
    case "update-ref": {
      const [ref, value] = args.filter((arg) => !arg.startsWith("-"));
      return ref !== "HEAD" || value === undefined;
    }
    default:
      return args.includes("--dry-run") || (subcommand === "push" && args.includes("-n"));
  }
}

/** `git checkout -- a.ts` writes the files that it names, and they are checked as any write is. */
function namesItsFiles(git: GitCall): boolean {
  if (git.subcommand !== "checkout") return false;
  const { paths } = checkoutParts(gitOptions(git), git.cwd);
  return paths.length > 0 && !paths.some((path) => /^[./]+$|^:|…/.test(path));
}

export const movesTree = (git: GitCall): boolean =>
  TREE_WIDE.includes(git.subcommand) && !isReadOnly(git) && !namesItsFiles(git);

/** What a session adds to the guard's git rules. */
export function judgeGit(call: ToolCall, git: GitCall): Ruling {
  const { root, workRoot, bound, actor, tasks } = call;
  const { subcommand } = git;
  if (!bound || !movesTree(git)) return ALLOW;

  const isSessionTree = [root, workRoot].some(
    (folder) => relativeInside(folder, resolveTarget(git.cwd)) !== undefined,
  );
  if (!isSessionTree || tasks.some((task) => task.git)) return ALLOW;
  if (actor.kind !== "coordinator") {
    const advice =
      "Edit your own files and report; to see an old version, use `git show HEAD:<path>`. /close makes the commit.";
    return ruleAgainst(
      "deny",
      "shared-tree",
      `\`git ${subcommand}\` would change the tree for every agent in it. ${advice}`,
    );
  }
  if (!PUBLISHING.includes(subcommand)) return ALLOW;
  if (call.turn().isUsers || bound.view.paused) {
    return ruleAgainst(
      "ask",
      "session-commit",
      `A session is open, and this \`git ${subcommand}\` does not go through its gate.`,
    );
  }

  return ruleAgainst(
    "deny",
    "session-commit",
    `During a session \`git ${subcommand}\` belongs to /close, which verifies first. Ask the user to type /close.`,
  );
}
