import { resolveTarget } from "../scope/resolve-target.ts";
import { STATE_DIR } from "../store/layout.ts";
import { toPosixPath } from "../text/slashes.ts";
import { ALLOWANCES_FOLDER } from "./allow-once.ts";
import { RULE_ALLOWANCE, RULE_SECRETS } from "./defaults.ts";
import { isUnresolved } from "./marks.ts";
import { pathBelow } from "./paths.ts";
import { isDevice } from "./rules/devices.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import { holdsSecrets } from "./rules/secrets.ts";
import type { GuardContext, GuardVerdict } from "./types.ts";
import { verdictOf } from "./verdict.ts";

const isAllowancePath = (path: string): boolean =>
  `${toPosixPath(path)}/`.includes(`/${STATE_DIR}/${ALLOWANCES_FOLDER}/`);

/**
 * The rules that writing or deleting a file breaks, whichever tool does it. For a symlink, both the
 * link and its target are checked.
 */
export function writeRuleMatches(
  path: string,
  context: GuardContext,
  followsLink = true,
): RuleMatch[] {
  const target = followsLink && !isUnresolved(path) ? resolveTarget(path) : path;
  const paths = target === path ? [path] : [path, target];
  const subject = pathBelow(context.root, path) ?? path;
  if (paths.some(isDevice)) return [{ rule: "device-write", subject }];
  if (paths.some(isAllowancePath)) return [{ rule: RULE_ALLOWANCE, subject }];

  const unsure = isUnresolved(path.charAt(0));
  return paths.some((each) => holdsSecrets(each, context))
    ? [{ rule: RULE_SECRETS, subject, unsure }]
    : [];
}

/** The verdict on a file tool's write. */
export function judgeWrite(absolutePath: string, context: GuardContext): GuardVerdict {
  const matches = writeRuleMatches(absolutePath, context).map((match) =>
    match.rule === RULE_SECRETS ? { ...match, step: 0 } : match,
  );
  const change = {
    word: absolutePath,
    path: absolutePath,
    kind: "write",
    recursive: false,
  } as const;
  const step = { change, effect: "edits", cwd: context.root, conditions: [] } as const;
  return verdictOf(matches, context, { steps: [step], source: "" });
}
