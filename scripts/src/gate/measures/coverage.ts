import { readFileSync, rmSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { programLanguageOf } from "../../source/languages.ts";
import { loadGrammars } from "../../source/syntax-tree.ts";
import { count, listSome } from "../../text/phrases.ts";
import { relativePosix } from "../../text/slashes.ts";
import type { ComputedResult, Measure, MeasureContext } from "../computed-check.ts";
import { type ComputedInput, DEFAULT_COVERAGE } from "../policy/quality-gates.schema.ts";
import { addedLines } from "../scan/added-lines.ts";
import type { Diagnostic } from "../types.ts";
import { scanBase } from "../working-tree.ts";
import { type ChangedCode, changedCode, filesOfProject, TOOL_FILE } from "./changed-code.ts";
import {
  type CoverageReport,
  type LineHits,
  linesOfFile,
  markLine,
  readCoverage,
} from "./coverage-formats.ts";
import { withCheckedCopy } from "./on-copy.ts";
import { remembered } from "./remembered.ts";
import { reportPathFinder } from "./report-paths.ts";
import { linesWithCode, statementLines } from "./runnable-lines.ts";

type Options = ComputedInput["coverage"];
type Context = MeasureContext<Options>;

/** In percentage points. A smaller fall would not show in the figures. */
const LEAST_FALL = 0.1;

/** Rounded down, so that a share below its limit never reads as the limit. */
const percent = (share: number): string => `${Math.floor(share * 10 + 1e-9) / 10}%`;

const reportsIn = (
  root: string,
  { check, options }: Pick<Context, "check" | "options">,
): string[] => [options.report].flat().map((report) => resolve(root, check.cwd, report));

/** Changes whenever the file is written. Undefined if there is none. */
function writtenAt(file: string): bigint | undefined {
  const stat = statSync(file, { bigint: true, throwIfNoEntry: false });
  return stat?.isFile() ? stat.ctimeNs : undefined;
}

const readReport = (file: string): CoverageReport | undefined =>
  writtenAt(file) ? readCoverage(readFileSync(file, "utf8")) : undefined;

function totalOf(reports: readonly CoverageReport[]): number {
  const hits = reports.flatMap(({ files }) =>
    [...files.values()].flatMap((of) => [...of.values()]),
  );
  return hits.length > 0 ? (100 * hits.filter(Boolean).length) / hits.length : 0;
}

/** Undefined if the base's checks write no report, as before coverage was set up. */
async function totalOfBase(context: Context): Promise<number | undefined> {
  const tree = await scanBase(context.working);
  return remembered(context, tree, () =>
    withCheckedCopy(context, { tree, withBuildOutput: true }, async (copy) => {
      const files = reportsIn(copy.root, context);
      for (const file of files) rmSync(file, { force: true });
      await copy.run(await copy.prepare(context.check.needs));
      const reports = files.flatMap((file) => readReport(file) ?? []);
      return reports.length === files.length ? totalOf(reports) : undefined;
    }),
  );
}

async function judgeTotal(
  context: Context,
  now: number,
): Promise<{ problem?: string; note?: string }> {
  const { total } = context.options;
  if (!total) return {};
  if (total !== true) {
    return now < total ? { problem: `Total coverage is ${percent(now)}, below ${total}%.` } : {};
  }

  const before = await totalOfBase(context);
  if (before === undefined) {
    return { note: "The total was not compared: on a copy of the base, no report was written." };
  }
  const problem = `Total coverage fell from ${percent(before)} to ${percent(now)}.`;
  return before - now >= LEAST_FALL ? { problem } : {};
}

/** The reports' lines by the project's own paths. */
async function hitsByFile(
  context: Context,
  reports: ReadonlyMap<string, CoverageReport>,
): Promise<Map<string, LineHits>> {
  const known = await filesOfProject(context);
  const hits = new Map<string, LineHits>();

  for (const [report, { files, sources }] of reports) {
    const find = reportPathFinder(context.root, known, report, sources);
    for (const [written, lines] of files) {
      const merged = linesOfFile(hits, find(written) ?? written);
      for (const [line, ran] of lines) markLine(merged, line, ran);
    }
  }
  return hits;
}

/** The changed lines that count, in order. In a file that the report lacks, none has run. */
function changedHits({ file, before, after }: ChangedCode, hits: LineHits | undefined): LineHits {
  const counted = hits ? linesWithCode(file, after) : statementLines(file, after);
  const lines = [...addedLines(before, after)].filter(
    (line) => counted.has(line) && (hits?.has(line) ?? true),
  );
  return new Map(lines.map((line) => [line, hits?.get(line) === true]));
}

/** One diagnostic for each stretch of lines that did not run. */
function uncovered(file: string, lines: LineHits, isListed: boolean): Diagnostic[] {
  const stretches: [number, number][] = [];
  for (const [line, ran] of lines) {
    if (ran) continue;
    const last = stretches.at(-1);
    if (last && (!isListed || last[1] === line - 1)) last[1] = line;
    else stretches.push([line, line]);
  }

  const why = isListed ? "" : " The report does not list this file.";
  return stretches.map(([line, end]) => {
    const which = end > line ? `lines ${line}-${end}` : `line ${line}`;
    return { file, line, test: null, message: `No test ran ${which}.${why}` };
  });
}

async function judge(
  context: Context,
  reports: ReadonlyMap<string, CoverageReport>,
): Promise<ComputedResult> {
  const { changed: least = DEFAULT_COVERAGE } = context.options;
  const hits = await hitsByFile(context, reports);
  const languages = new Set([...hits.keys()].map(programLanguageOf));
  const code = (await changedCode(context)).filter(
    ({ file, after }) => after && (hits.has(file) || !TOOL_FILE.test(file)),
  );
  const measured = code.filter(({ file }) => languages.has(programLanguageOf(file)));
  const others = code.filter((one) => !measured.includes(one)).map(({ file }) => file);
  await loadGrammars(measured.map(({ file }) => file).filter((file) => !hits.has(file)));

  const lines = measured.map((one) => [one.file, changedHits(one, hits.get(one.file))] as const);
  const all = lines.flatMap(([, of]) => [...of.values()]);
  const ran = all.filter(Boolean).length;
  const isShort = 100 * ran < least * all.length;
  const share =
    all.length > 0 &&
    `${percent((100 * ran) / all.length)} of ${count(all.length, "changed line")}`;

  const now = totalOf([...reports.values()]);
  const { problem, note } = await judgeTotal(context, now);
  const notes = [
    isShort &&
      `The tests ran ${share}, and ${least}% is required. Add tests that reach the others.`,
    note,
    others.length > 0 &&
      `Not measured, since the report has no such language: ${listSome(others)}.`,
  ];

  const otherwise = measured.length === 0 && others.length > 0 ? "skip" : "pass";
  return {
    status: isShort || problem ? "fail" : otherwise,
    measure: `${share || "no changed line counts"}, ${percent(now)} in total`,
    note: notes.filter(Boolean).join(" ") || null,
    complete: true,
    diagnostics: [
      ...(problem ? [{ file: null, line: null, test: null, message: problem }] : []),
      ...lines.flatMap(([file, of]) => uncovered(file, of, hits.has(file))),
    ],
  };
}

export const checkCoverage: Measure<Options> = (early) => {
  const before = new Map(reportsIn(early.root, early).map((file) => [file, writtenAt(file)]));

  return async (context) => {
    const { root, check, results } = context;
    const failed = results.find(
      ({ name, status, blocking }) => check.needs.includes(name) && status === "fail" && blocking,
    );
    const reports = new Map<string, CoverageReport>();

    for (const [file, time] of before) {
      const isFresh = writtenAt(file) !== undefined && writtenAt(file) !== time;
      const report = isFresh ? readReport(file) : undefined;
      const name = relativePosix(root, file);
      if (report) reports.set(file, report);
      else if (failed)
        return { status: "skip", note: `${failed.name} failed, and left no ${name}.` };
      else {
        const message = isFresh
          ? `${name} is no lcov, Cobertura, JaCoCo or Go report, or lists no file. Check the coverage tool's reporter.`
          : `This run did not write ${name}${writtenAt(file) ? ", so the one that is there is stale" : ""}. Have the test command write it, or correct "report" in the gate policy.`;
        return { status: "fail", diagnostics: [{ file: null, line: null, test: null, message }] };
      }
    }
    return judge(context, reports);
  };
};
