// A root script such as `pnpm -r test` runs as it is. Its pass also leaves a receipt for each member,
// so that the next run can be sent to only those that a change concerns.
import { join } from "node:path";
import { quoteForShell } from "../process/quote-for-shell.ts";
import { listSome } from "../text/phrases.ts";
import { relativePosix } from "../text/slashes.ts";
import type { CheckJob } from "./check-job.ts";
import { type FanOut, fanOutOf } from "./command/fan-out.ts";
import { scriptCalledBy } from "./command/package-script.ts";
import { foldersBuilt } from "./command/purpose.ts";
import { reachOf } from "./command/reach.ts";
import { stepsOf } from "./command/steps.ts";
import type { WorkspaceMember } from "./detect/workspace.ts";

export interface MemberJob {
  member: WorkspaceMember;
  /** Never run: it is what the member's receipt is kept under. */
  job: CheckJob;
}

/** The call that a command comes down to, if that is one plain call for all members and no more. */
function plainFanOut(command: string, cwd: string, depth = 0): FanOut | undefined {
  const [step, another] = stepsOf(command, cwd);
  if (!step || another || step.program.pos > 0 || /[<>$]/.test(command) || depth > 3)
    return undefined;

  const script = scriptCalledBy(step);
  if (!script) return fanOutOf(step)?.isPlain ? fanOutOf(step) : undefined;
  const isBare = script.before.length + script.after.length + script.args.length === 0;
  return isBare ? plainFanOut(script.body, step.cwd, depth + 1) : undefined;
}

/** One job for each member that a job's command goes to; none if it does anything else. */
export function memberJobs(root: string, job: CheckJob): MemberJob[] {
  const fanOut = job.reach.members.length > 1 ? plainFanOut(job.command, job.cwd) : undefined;
  if (!fanOut) return [];

  const command = `${fanOut.tool} run ${quoteForShell(fanOut.scripts[0] ?? "")}`;
  return fanOut.members.flatMap((member) => {
    const cwd = relativePosix(root, member.folder);
    const reach = reachOf(command, member.folder);
    if (reach.scripts.length === 0) return [];

    const check = { ...job.check, cwd, source: "detected" };
    return {
      member,
      job: { ...job, check, command, reach, cwd: join(root, cwd), builds: foldersBuilt(reach) },
    };
  });
}

/** The job, sent to these members alone. */
export function forMembers(job: CheckJob, members: readonly WorkspaceMember[]): CheckJob {
  const { tool = "", scripts = [] } = plainFanOut(job.command, job.cwd) ?? {};
  const script = quoteForShell(scripts[0] ?? "");
  const each = (option: string): string =>
    members.map(({ path }) => `${option} ${quoteForShell(`./${path}`)}`).join(" ");
  const commands: Record<string, string> = {
    npm: `npm run ${script} ${each("--workspace")}`,
    pnpm: `pnpm ${each("--filter")} run ${script}`,
    bun: `bun run ${each("--filter")} ${script}`,
    yarn: members
      .map(({ name }) => `yarn workspace ${quoteForShell(name)} run ${script}`)
      .join(" && "),
  };

  const remark = `Only ${listSome(members.map(({ path }) => path))} ran: no change concerns the other packages.`;
  return { ...job, command: commands[tool] ?? job.command, remarks: [...job.remarks, remark] };
}
