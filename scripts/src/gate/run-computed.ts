// Computed checks run one at a time after the commands, whose output and results they may read.
import { join } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { pluginVersion } from "../process/plugin.ts";
import { type CheckJob, isJob } from "./check-job.ts";
import { notRun } from "./check-result.ts";
import type { ComputeContext, ComputedOptions, ComputedResult } from "./computed-check.ts";
import { computedKind } from "./computed-kinds.ts";
import type { PlannedCheck } from "./gate-plan.ts";
import { maskResult } from "./mask-result.ts";
import type { GateCache, JobOutcome } from "./receipts/gate-cache.ts";
import type { GateProgress } from "./run-checks.ts";
import type { CheckResult } from "./types.ts";

type Context = ComputeContext<ComputedOptions>;

interface ComputedRun extends Omit<Context, "check" | "options" | "results"> {
  /** The commands of this run. */
  entries: readonly (CheckJob | CheckResult)[];
  cache: GateCache | undefined;
  /** This is CI, and it names no base. */
  lacksBase: boolean;
  onProgress: ((progress: GateProgress) => void) | undefined;
}

interface Begun {
  job: CheckJob;
  /** Its receipt, or why it cannot run, or else its second half. */
  next: CheckResult | ((results: readonly CheckResult[]) => Promise<ComputedResult>);
}

interface ComputedChecks {
  /** The commands that must run despite their receipts. */
  fresh: string[];
  finish(results: readonly CheckResult[]): Promise<JobOutcome[]>;
}

/** Never run: its command stands for all that a receipt depends on besides the project's files. */
function receiptJob(check: PlannedCheck, { root, plan, working, files }: ComputedRun): CheckJob {
  const needed = plan.checks.filter(({ name }) => check.needs.includes(name));
  const base = working?.base?.id ?? working?.head;
  const command = JSON.stringify([check.computed, needed, base, files, pluginVersion()]);
  return {
    ...{ check, command, whole: command, narrowed: undefined, host: undefined, fixes: false },
    ...{ cwd: join(root, check.cwd), path: "", env: {} },
    ...{ remarks: [], locks: [], builds: [], reads: [] },
    reach: { calls: [], scripts: [], members: [], texts: [], isStrict: true },
  };
}

function whyUnmeasurable({ working, lacksBase }: ComputedRun): string | undefined {
  if (!working) return "It was not measured: git cannot say what has changed here.";
  return lacksBase
    ? "It was not measured: no base commit was found. Check out with the whole history, or give --since."
    : undefined;
}

async function begin(check: PlannedCheck, run: ComputedRun): Promise<Begun> {
  const { entries, cache } = run;
  const job = receiptJob(check, run);
  const { key = "", options = {} } = check.computed ?? {};
  const kind = computedKind(key);
  if (!kind) return { job, next: notRun(check, `This release cannot check "${key}".`, "fail") };

  const why = kind.ofChanges ? whyUnmeasurable(run) : undefined;
  if (why) return { job, next: notRun(check, why, check.required ? "fail" : "skip") };

  const needed = entries.filter(isJob).filter((other) => check.needs.includes(other.check.name));
  const receipt = needed.every((other) => cache?.lookUp(other)) ? cache?.lookUp(job) : undefined;
  if (receipt) return { job, next: receipt };

  const early = { ...run, check, options };
  const compute = (await kind.load())(early);
  return { job, next: (results) => compute({ ...early, results }) };
}

async function resultOf(
  { job: { check }, next }: Begun,
  results: readonly CheckResult[],
  { signal, onProgress }: ComputedRun,
): Promise<CheckResult> {
  if (typeof next !== "function") return next;

  const interrupted: CheckResult = {
    ...notRun(check, "It was interrupted.", "fail"),
    fault: "interrupted",
  };
  if (signal?.aborted) return interrupted;

  const failed = results.find(
    ({ name, status, blocking }) => check.needs.includes(name) && status === "fail" && blocking,
  );
  if (failed && !computedKind(check.computed?.key ?? "")?.despiteFailures) {
    return notRun(check, `It needs ${failed.name}, which did not pass.`);
  }

  onProgress?.({ type: "started", name: check.name });
  const started = performance.now();
  // The other checks' results are worth more than a stack trace.
  const outcome = await next(results).catch(
    (cause): ComputedResult => ({
      status: "fail",
      note: `It could not be computed: ${messageOf(cause)}`,
    }),
  );
  if (signal?.aborted) return interrupted;

  const durationMs = Math.round(performance.now() - started);
  return maskResult({ ...notRun(check, null), durationMs, ...outcome });
}

/** Call this before the commands start, and `finish` when they have ended. */
export async function beginComputed(
  checks: readonly PlannedCheck[],
  run: ComputedRun,
): Promise<ComputedChecks> {
  const begun = await Promise.all(checks.map((check) => begin(check, run)));
  const due = begun.filter(({ next }) => typeof next === "function").map(({ job }) => job);
  // The run waits for this when it keeps its receipts, and reports a failure then.
  if (due.length > 0) run.cache?.prepare([...run.entries.filter(isJob), ...due]).catch(() => {});

  return {
    fresh: due.flatMap(({ check }) =>
      computedKind(check.computed?.key ?? "")?.readsOutput ? check.needs : [],
    ),
    async finish(ofCommands) {
      const results = [...ofCommands];
      const outcomes: JobOutcome[] = [];
      for (const one of begun) {
        const result = await resultOf(one, results, run);
        results.push(result);
        outcomes.push({ job: one.job, result, endedAt: result.cached ? 0 : Date.now() });
        run.onProgress?.({ type: "ended", result });
      }
      return outcomes;
    },
  };
}
