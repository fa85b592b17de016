import { isOn } from "../../config/switches.ts";
import { idsOf, passedWriters, tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { describeProblem, type Problem, WavegateError } from "../../errors/wavegate-error.ts";
import { clip, count, listSome, oneLine } from "../../text/phrases.ts";
import { type CloseCheck, closeCheck } from "../../vault/close-check.ts";
import { sessionCommand } from "../steps/present.ts";
import { retryCommand } from "../steps/retry-command.ts";
import { audiencesOf, holdsDocsFor, isDocsTask, needsDocs } from "./audiences.ts";
import { wantsDocs } from "./docs-tasks.ts";

const PROBLEMS_IN_NOTE = 3;
const PROBLEMS_IN_REFUSAL = 20;
const MORE_DOCS = "Submitting the plan again adds the missing docs tasks.";

function hasDocsToWrite(state: SessionState): boolean {
  const changesProduct = passedWriters(state).some(
    ({ task, changed }) => needsDocs(task) && changed.length > 0,
  );
  return wantsDocs(state) && changesProduct && !state.workWithheld;
}

function missingDocs(root: string, state: SessionState, files: readonly string[]): Problem[] {
  const unserved = audiencesOf(root, state.pinned.config).filter(
    (audience) => !holdsDocsFor(audience, files),
  );
  return unserved.map(({ name, paths }) => ({
    message: `No ${name} docs were changed (${paths.join(", ")}).`,
  }));
}

/**
 * In strict mode, refuses a close while docs tasks are open. The close would give them up, and then
 * fail the docs check for lack of them.
 */
export function refusePendingDocs(state: SessionState): string[] {
  const pending = tasksIn(state, "pending", "offered", "blocked").filter(({ task }) =>
    isDocsTask(task),
  );
  if (pending.length === 0 || !hasDocsToWrite(state)) return [];

  const next = sessionCommand(state.pinned, "next");
  throw new WavegateError(
    "close-refused",
    `docs-orchestrator is strict, and these are not done: ${listSome(idsOf(pending))}.`,
    {
      hint: `Nothing was committed. Finish them, then close again. Run: ${next}`,
      exitCode: 2,
    },
  );
}

/**
 * `discovery-on-close` has no strict mode, so its findings are only notes. Probes that need the
 * network are left to /discovery.
 */
function discoverIn(
  root: string,
  { pinned: { config } }: SessionState,
  files: readonly string[],
): Promise<CloseCheck> {
  return closeCheck(
    { enabled: config["discovery-on-close"] && files.length > 0, mode: "warn" },
    async () => {
      const { runDiscovery } = await import("../../discovery/run-discovery.ts");
      const { findings, probes } = await runDiscovery(root, config, { files, offline: true });
      return {
        problems: findings.map(({ file, line, title, fingerprint }) => ({
          file,
          line,
          message: `${title} (${fingerprint})`,
        })),
        warnings: probes
          .filter(({ status }) => status === "failed")
          .map(({ name, note }) => ({ message: `${name} failed: ${note}` })),
      };
    },
  );
}

/** Runs the checks that are on. Returns each result with its Session Config key. */
async function runChecks(root: string, state: SessionState): Promise<[key: string, CloseCheck][]> {
  const { config } = state.pinned;
  const files = state.checkpoint.inspection?.files ?? [];
  const checks: [key: string, CloseCheck][] = [];

  if (hasDocsToWrite(state)) {
    const checkDocs = () => ({ problems: missingDocs(root, state, files) });
    checks.push(["docs-orchestrator", await closeCheck(config["docs-orchestrator"], checkDocs)]);
  }
  if (isOn(config["drift-check"])) {
    const { checkDrift } = await import("../../discovery/drift.ts");
    checks.push(["drift-check", await checkDrift(root, config)]);
  }
  if (isOn(config["vault-sync"]) || isOn(config["vault-staleness"])) {
    const { checkVault } = await import("../../vault/check-vault.ts");
    checks.push(["vault-sync", await checkVault(root, config)]);
  }
  if (isOn(config["vault-integration"])) {
    const { tryMirror } = await import("./vault-mirror.ts");
    checks.push(["vault-integration", await tryMirror(root, config)]);
  }
  checks.push(["discovery-on-close", await discoverIn(root, state, files)]);

  return checks;
}

function describe(problems: readonly Problem[], most: number): string[] {
  const shown = problems
    .slice(0, most)
    .map((problem) => clip(oneLine(describeProblem(problem)), 200));
  return problems.length > most ? [...shown, `And ${problems.length - most} more.`] : shown;
}

/**
 * Runs the opt-in checks on what is about to be committed and returns their notes. Throws if a
 * strict one finds a problem.
 */
export async function checkAtClose(root: string, state: SessionState): Promise<string[]> {
  const checks = await runChecks(root, state);
  const blocking = checks.filter(([, check]) => check.blocking);
  if (blocking.length > 0) {
    const lines = blocking.flatMap(([key, { problems }]) => [
      `${key} is strict, and found ${count(problems.length, "problem")}:`,
      ...describe(problems, PROBLEMS_IN_REFUSAL).map((line) => `- ${line}`),
    ]);
    const docs = blocking.some(([key]) => key === "docs-orchestrator") ? ` ${MORE_DOCS}` : "";
    const hint = `Nothing was committed, and the work is still in place.${docs} Once they are fixed, run: ${retryCommand(state)}`;
    throw new WavegateError("close-refused", lines.join("\n"), { hint, exitCode: 2 });
  }

  return checks.flatMap(([key, { problems, warnings }]) =>
    describe([...problems, ...warnings], PROBLEMS_IN_NOTE).map((line) => `${key}: ${line}`),
  );
}
