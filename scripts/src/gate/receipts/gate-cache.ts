import { rmSync } from "node:fs";
import { join } from "node:path";
import { relativePosix } from "../../text/slashes.ts";
import type { CheckJob } from "../check-job.ts";
import { isDetected } from "../gate-plan.ts";
import { liesIn } from "../lies-in.ts";
import type { CheckResult } from "../types.ts";
import type { WorkingTree } from "../working-tree.ts";
import {
  contentByPart,
  type IgnoredFiles,
  ignoredFor,
  linkedFromTree,
  stampIgnored,
  stampInstalls,
} from "./inputs.ts";
import { partsUsedBy } from "./part-graph.ts";
import {
  type CheckReceipt,
  makeRoomForReceipts,
  readReceipt,
  receiptFile,
  writeReceipt,
} from "./receipts.ts";
import { digest } from "./stamps.ts";
import { toolchainOf } from "./toolchain.ts";
import { valuesOf, variablesOfProject } from "./variables.ts";

const ENV_FILE = /(^|\/)(\.env[^/]*|[^/]*\.env)$/;
/** What a check may load. Any other loose file that a run writes is taken for a log or a report. */
const MAY_BE_LOADED =
  /\.([cm]?[jt]sx?|py|go|rs|rb|wasm|node|so|jar|dll)$|(^|\/)(dist|build|lib|out|bin|gen\w*)$/;

/** How a job ended. `endedAt` is 0 for one that a receipt answered. */
export interface JobOutcome {
  job: CheckJob;
  result: CheckResult;
  endedAt: number;
}

/** The receipts of one run of the gate. */
export class GateCache {
  private readonly files = new Map<CheckJob, string>();
  private readonly found = new Map<CheckJob, CheckReceipt>();
  private readonly installs = new Map<string, string | undefined>();
  private content: Map<string, string> | undefined;
  private learned: Promise<[string[], Map<string, string[]> | undefined]> | undefined;

  constructor(
    private readonly root: string,
    private readonly working: WorkingTree,
    /** The project's parts, outer ones first. */
    private readonly parts: readonly string[],
    private readonly ignored: IgnoredFiles,
  ) {}

  /** The part that a job keeps to, if the gate chose its command for that part. */
  private partOf({ check, reach }: CheckJob): string | undefined {
    const staysInside = reach.calls.every(({ cwd }) => liesIn(cwd, join(this.root, check.cwd)));
    return isDetected(check) && this.parts.includes(check.cwd) && staysInside
      ? check.cwd
      : undefined;
  }

  private contentOf(part: string): string | undefined {
    this.content ??= contentByPart(this.root, this.working, this.parts);
    return this.content.get(part);
  }

  private installsOf(path: string): string | undefined {
    if (!this.installs.has(path)) {
      const linked = path === "." ? linkedFromTree(this.working) : [];
      this.installs.set(path, stampInstalls(this.working.repo, join(this.root, path), linked));
    }
    return this.installs.get(path);
  }

  private fileOf(job: CheckJob): string {
    const { check, command, whole, narrowed, reach, cwd, path } = job;
    const part = this.partOf(job);
    const known = this.files.get(job);
    if (known) return known;

    const content = part ? [this.contentOf("."), this.contentOf(part)] : this.working.content;
    // The whole command is part of the key too, since a narrowed run may fall back on it.
    const commands = [check.command, whole, command, narrowed?.unmapped ?? []];
    const key = [
      content,
      check.kind,
      check.cwd,
      check.results,
      check.env,
      commands,
      toolchainOf(reach, cwd, path),
    ];
    const file = receiptFile(this.root, key);
    this.files.set(job, file);
    return file;
  }

  /** Undefined where something is too large to tell whether it has changed. */
  private inputsOf(
    { reach, cwd }: CheckJob,
    { uses, variables }: Pick<CheckReceipt, "uses" | "variables">,
  ): string | undefined {
    const visited = [cwd, ...reach.calls.map((call) => call.cwd), this.working.repo].map(
      (folder) => relativePosix(this.root, folder) || ".",
    );
    const folders = [...new Set([".", ...visited, ...(uses ?? this.parts)])];
    const installs = folders.map((folder) => this.installsOf(folder));
    if (installs.includes(undefined)) return undefined;
    return digest([installs, uses?.map((part) => this.contentOf(part)), valuesOf(variables)]);
  }

  private hashOf(ignored: IgnoredFiles, uses: CheckReceipt["uses"]): string | undefined {
    const read = [...ignoredFor(ignored, this.parts, uses)];
    return read.every(([, stamp]) => stamp)
      ? digest(read.map(([path, stamp]) => [path, stamp?.hash]))
      : undefined;
  }

  /** The result of an earlier pass, if nothing that it depends on has changed since. */
  lookUp(job: CheckJob): CheckResult | undefined {
    const receipt = readReceipt(this.fileOf(job));
    if (!receipt || receipt.inputs !== this.inputsOf(job, receipt)) return undefined;
    if (receipt.ignored !== this.hashOf(this.ignored, receipt.uses)) return undefined;

    this.found.set(job, receipt);
    return receipt.result;
  }

  /**
   * Call this before jobs start. It notes what is installed now, and searches the project while
   * they run for what their receipts will depend on.
   */
  prepare(jobs: readonly CheckJob[]): Promise<[string[], Map<string, string[]> | undefined]> {
    for (const job of jobs) {
      this.fileOf(job);
      this.inputsOf(job, { variables: [] });
    }
    const hasParts = jobs.some((job) => this.partOf(job));
    this.learned ??= Promise.all([
      variablesOfProject(this.root),
      hasParts ? partsUsedBy(this.root, this.parts) : undefined,
    ]);
    return this.learned;
  }

  /**
   * Whether a pass also holds for the ignored files as the run has left them. It does not if another
   * check rebuilt them after this one had ended, unless its own command or needs build them.
   */
  private outlasts(
    { job, endedAt }: JobOutcome,
    uses: CheckReceipt["uses"],
    after: IgnoredFiles,
  ): boolean {
    const paths = ignoredFor(new Map([...this.ignored, ...after]), this.parts, uses).keys();
    return [...paths].every((path) => {
      const now = after.get(path);
      if (now?.hash === this.ignored.get(path)?.hash) return true;
      if (ENV_FILE.test(path)) return false;
      // A build that it needs makes the same output again from parts that have not changed.
      const buildsItself = job.builds.length + job.locks.length + job.check.needs.length > 0;
      return (
        buildsItself || !MAY_BE_LOADED.test(path) || (now !== undefined && now.newest <= endedAt)
      );
    });
  }

  /**
   * Writes a receipt for each pass if `keep` is set. A failure always removes the receipt of an
   * earlier pass on the same content. Returns the ignored folders that were too large to watch.
   */
  async settle(outcomes: readonly JobOutcome[], keep: boolean): Promise<string[]> {
    const [[variables, graph], after] = await Promise.all([
      this.prepare([]),
      keep ? stampIgnored(this.root, this.working.repo) : this.ignored,
    ]);
    makeRoomForReceipts(this.root);

    for (const outcome of outcomes.filter(({ result }) => keep && result.status === "pass")) {
      const { job, result } = outcome;
      const earlier = result.cached ? this.found.get(job) : undefined;
      const basis = earlier ?? { variables, uses: graph?.get(this.partOf(job) ?? "") };
      const inputs = this.inputsOf(job, basis);
      const ignored = this.hashOf(after, basis.uses);
      if (
        !inputs ||
        !ignored ||
        ignored === earlier?.ignored ||
        !this.outlasts(outcome, basis.uses, after)
      )
        continue;
      writeReceipt(this.fileOf(job), { ...basis, result, inputs, ignored });
    }

    for (const { job, result } of outcomes) {
      if (result.status === "fail" && result.fault !== "interrupted")
        rmSync(this.fileOf(job), { force: true });
    }
    return [...after].filter(([, stamp]) => !stamp).map(([path]) => path);
  }
}
