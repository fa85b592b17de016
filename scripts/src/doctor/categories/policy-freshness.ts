import { join } from "node:path";
import { forSessionType } from "../../config/session-config.ts";
import { readFreshness } from "../../discovery/freshness.ts";
import { readPolicy } from "../../gate/policy/read-policy.ts";
import { gitIfAny } from "../../git/git.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import { readExtensions } from "../../session/extensions/read-extensions.ts";
import { listIfPresent } from "../../store/files.ts";
import { POLICY_DIR } from "../../store/layout.ts";
import { count } from "../../text/phrases.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  pass,
  passUnless,
  skip,
  warn,
} from "../check.ts";
import { whyCannotRun } from "../command-problems.ts";

function gatePolicyLoads({ root }: DoctorContext): CheckVerdict {
  const { checks, warnings } = readPolicy(root);
  return passUnless(
    "warn",
    warnings,
    `The project's gate policy sets ${count(checks.length, "check")}.`,
  );
}

function guardPolicyLoads({ root }: DoctorContext): CheckVerdict {
  const { rules, warnings } = loadGuardPolicy(root);
  return passUnless(
    "fail",
    warnings,
    `The project adds or changes ${count(rules.length, "rule")}.`,
  );
}

function extensionsCanRun({ root }: DoctorContext): CheckVerdict {
  const extensions = readExtensions(root);
  if (extensions.length === 0) return skip("The project has no extensions.");

  const problems = extensions.flatMap(({ name, command }) =>
    whyCannotRun(command, root).map((why) => `${name}: ${why}.`),
  );

  return passUnless(
    "fail",
    problems,
    ...extensions.map(({ name, on }) => `${name} (${on}): nothing is missing.`),
  );
}

async function isCommitted({ root }: DoctorContext): Promise<CheckVerdict> {
  if (listIfPresent(join(root, POLICY_DIR)).length === 0) {
    return skip("The project has no policy file.");
  }

  const status = await gitIfAny(root, [
    "status",
    "--porcelain",
    "--ignored",
    "--untracked-files=all",
    "--",
    POLICY_DIR,
  ]);
  if (status === undefined) return skip("This is no git repository.");

  const changed = status.split("\n").filter(Boolean);
  const problems = changed
    .map((line) => line.trim().replace(/^\S+\s+/, ""))
    .map((path) => `${path} is not committed as it stands.`);
  return passUnless("warn", problems, `${POLICY_DIR} is the same as in the last commit.`);
}

async function pluginIsRecent({ root, config }: DoctorContext): Promise<CheckVerdict> {
  const pluginDays = forSessionType(config.values["plugin-freshness-days"]);
  const { plugin } = await readFreshness(root, {
    ssotFiles: null,
    ssotDays: 0,
    pluginDays,
    now: Date.now(),
  });
  const evidence = `Wavegate ${plugin.version}, with its default rules, is ${count(plugin.age_days, "day")} old.`;

  return plugin.stale ? warn(evidence) : pass(evidence);
}

export const policyFreshness: DoctorCategory = {
  name: "Policy Freshness",
  weight: 10,
  checks: concurrently([
    {
      id: "gate-policy",
      title: "The gate policy loads",
      fix: "Fix quality-gates.json.",
      run: gatePolicyLoads,
    },
    {
      id: "guard-policy",
      title: "The guard policy loads",
      fix: "Fix blocked-commands.json.",
      run: guardPolicyLoads,
    },
    {
      id: "extensions",
      title: "Extensions can run",
      fix: "Install what is missing, or fix extensions.json.",
      run: extensionsCanRun,
    },
    {
      id: "policy-committed",
      title: "The team has these policies",
      fix: `Commit ${POLICY_DIR}.`,
      run: isCommitted,
    },
    {
      id: "plugin-age",
      title: "The default rules are recent",
      fix: "Update the plugin.",
      run: pluginIsRecent,
    },
  ]),
};
