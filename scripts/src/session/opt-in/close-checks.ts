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

const NOTED = 3;
const REFUSED = 20;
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

/** In strict mode, stops a close that would give up docs tasks which it is then going to miss. */
export function refusePendingDocs(state: SessionState): string[] {
  const pending = tasksIn(state, "pending", "offered", "blocked").filter(({ task }) =>
    isDocsTask(task),
  );
  if (pending.length === 0 || !hasDocsToWrite(state)) return [];

  throw new WavegateError(
    "close-refused",
    `docs-orchestrator is strict, and these are not done: ${listSome(idsOf(pending))}.`,
    {
      hint: `Nothing was committed. Finish them, then close again. Run: ${sessionCommand(state.pinned, "next")}`,
      exitCode: 2,
    },
  );
}

/** It has no mode, so it only ever notes. Probes that go online are left to /discovery. */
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
        warnings: probes.flatMap(({ name, status, note }) =>
          status === "failed" ? { message: `${name} failed: ${note}` } : [],
        ),
      };
    },
  );
}

async function runChecks(root: string, state: SessionState): Promise<[key: string, CloseCheck][]> {
  const { config } = state.pinned;
  const files = state.checkpoint.inspection?.files ?? [];
  const checks = {
    "docs-orchestrator":
      hasDocsToWrite(state) &&
      (await closeCheck(config["docs-orchestrator"], () => ({
        problems: missingDocs(root, state, files),
      }))),
    "drift-check":
      isOn(config["drift-check"]) &&
      (await (await import("../../discovery/drift.ts")).checkDrift(root, config)),
    "vault-sync":
      (isOn(config["vault-sync"]) || isOn(config["vault-staleness"])) &&
      (await (await import("../../vault/check-vault.ts")).checkVault(root, config)),
    "vault-integration":
      isOn(config["vault-integration"]) &&
      (await (await import("./vault-mirror.ts")).tryMirror(root, config)),
    "discovery-on-close": await discoverIn(root, state, files),
  };

  return Object.entries(checks).flatMap(([key, check]) => (check ? [[key, check]] : []));
}

function describe(problems: readonly Problem[], most: number): string[] {
  const shown = problems
    .slice(0, most)
    .map((problem) => clip(oneLine(describeProblem(problem)), 200));
  return problems.length > most ? [...shown, `And ${problems.length - most} more.`] : shown;
}

/** Runs the opt-in checks on what is about to be committed. It returns their notes, and throws for a strict one. */
export async function checkAtClose(root: string, state: SessionState): Promise<string[]> {
  const checks = await runChecks(root, state);
  const blocking = checks.filter(([, check]) => check.blocking);
  if (blocking.length > 0) {
    const lines = blocking.flatMap(([key, { problems }]) => [
      `${key} is strict, and found ${count(problems.length, "problem")}:`,
      ...describe(problems, REFUSED).map((line) => `- ${line}`),
    ]);
    const docs = blocking.some(([key]) => key === "docs-orchestrator") ? ` ${MORE_DOCS}` : "";
    const hint = `Nothing was committed, and the work is still in place.${docs} Once they are fixed, run: ${retryCommand(state)}`;
    throw new WavegateError("close-refused", lines.join("\n"), { hint, exitCode: 2 });
  }

  return checks.flatMap(([key, { problems, warnings }]) =>
    describe([...problems, ...warnings], NOTED).map((line) => `${key}: ${line}`),
  );
}
