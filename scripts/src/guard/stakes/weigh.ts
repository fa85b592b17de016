// Looks at the repository before the guard stops a command. This starts git, so the hook loads it
// only once a rule has matched or a change is suspect.
import { dirname } from "node:path";
import { RULE_SECRETS } from "../defaults.ts";
import { isUnresolved } from "../marks.ts";
import { isWithin } from "../paths.ts";
import type { RuleMatch } from "../rules/rule-match.ts";
import { variable } from "../shell/state.ts";
import type { GuardContext, Loss } from "../types.ts";
import { EarlierSteps } from "./earlier.ts";
import { lossOfSecret, lossOfTree, usersWorkDeleted, usersWorkOverwritten } from "./file-losses.ts";
import { lossOfGitCommand } from "./git-losses.ts";
import { mustHold, RepoView } from "./repo.ts";
import { isLoss, NO_LOSS, type Scene } from "./scene.ts";
import type { CallStep, CommandStep } from "./steps.ts";
import { RULE_OVERWRITE } from "./suspects.ts";
import { staysInTempRepo } from "./temp-repo.ts";

/** Each match is weighed against all the steps before it, so a huge command is not weighed. */
const MOST_STEPS = 2000;
const MOST_MATCHES = 100;

/** The rules for git that are about something else than losing work in the repository. */
const NOT_ABOUT_LOSS = /^git-(push|skip-hooks|erase-history)/;

/** The command as a whole. */
export interface Course {
  steps: readonly CommandStep[];
  /** The command's text; empty for a file tool. */
  source: string;
}

function lossOfCall(scene: Scene, rule: string, { git, call }: CallStep, source: string): Loss {
  const isRedirected =
    call.args.some((arg) => /^--(git-dir|work-tree)/.test(arg)) ||
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"].some((name) => variable(call.shell, name));
  mustHold(git && !isRedirected && !isUnresolved(git.cwd));
  mustHold(
    !git.settings.some((setting) => /^(core\.(worktree|excludes)|submodule)/i.test(setting)),
  );

  // The project's neighbours are no scratch, even if the project lies in a temp folder.
  const isNeighbour =
    isWithin(dirname(scene.context.root), git.cwd) && /(cd|pushd|-C) +["']?\.\./.test(source);
  if (!isNeighbour && staysInTempRepo(scene, git)) return NO_LOSS;

  mustHold(!NOT_ABOUT_LOSS.test(rule));
  return lossOfGitCommand(scene, git);
}

function lossOf(
  scene: Scene,
  { rule, isSuspicion }: RuleMatch,
  step: CommandStep,
  source: string,
): Loss {
  if (step.change && isSuspicion) {
    return (rule === RULE_OVERWRITE ? usersWorkOverwritten : usersWorkDeleted)(scene, step);
  }

  // The guard reads `${DIR:-x}` as x, and `submodule foreach` as if it ran in the project.
  mustHold(!scene.earlier.guessedPaths && !/\$\{\w+:?[-=]|\bforeach\b/.test(source));
  if (!step.change) return lossOfCall(scene, rule, step, source);

  mustHold(!isUnresolved(step.change.path));
  return (rule === RULE_SECRETS ? lossOfSecret : lossOfTree)(scene, step);
}

/**
 * Drops the matches that provably lose nothing and the suspicions that prove groundless, and adds
 * to the rest what would be lost. Where that cannot be told, a match stands and a suspicion falls.
 */
export function weighMatches(
  matches: readonly RuleMatch[],
  { steps, source }: Course,
  context: GuardContext,
): RuleMatch[] {
  let repo: RepoView | undefined;
  const project = (): RepoView => {
    repo ??= new RepoView(context.root);
    mustHold(isWithin(repo.root, context.root));
    return repo;
  };

  return matches.flatMap((match, number): RuleMatch[] => {
    const step = steps[match.step ?? -1];
    try {
      mustHold(step && !match.unsure && steps.length <= MOST_STEPS && number < MOST_MATCHES);
      const earlier = new EarlierSteps(steps, match.step ?? 0, step);
      const loss = lossOf({ context, earlier, project }, match, step, source);
      if (isLoss(loss)) return [{ ...match, loss }];
      return loss.isComplete || match.isSuspicion ? [] : [match];
    } catch {
      // Whatever went wrong, nothing was proved. A hook that threw would let the command run.
      return match.isSuspicion ? [] : [match];
    }
  });
}
