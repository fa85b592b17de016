import { resolve } from "node:path";
import { ANSI_ESCAPE } from "../../text/ansi.ts";
import type { CheckKind, ParsedOutput } from "../types.ts";
import { FailureCollector } from "./failure-collector.ts";
import { memberStreams } from "./member-streams.ts";
import { mergeToolFindings, type RunFolders, type ToolFindings } from "./merge-findings.ts";
import type { OutputFormat, ToolReader } from "./tool.ts";
import { ava } from "./tools/ava.ts";
import { biome } from "./tools/biome.ts";
import { bun } from "./tools/bun.ts";
import { cCompiler } from "./tools/c-compiler.ts";
import { cargo } from "./tools/cargo.ts";
import { ctest } from "./tools/ctest.ts";
import { dotnetTest } from "./tools/dotnet-test.ts";
import { eslint } from "./tools/eslint.ts";
import { goBuild } from "./tools/go-build.ts";
import { goTest } from "./tools/go-test.ts";
import { gradle } from "./tools/gradle.ts";
import { jest } from "./tools/jest.ts";
import { maven } from "./tools/maven.ts";
import { minitest } from "./tools/minitest.ts";
import { mocha } from "./tools/mocha.ts";
import { msbuild } from "./tools/msbuild.ts";
import { mypy } from "./tools/mypy.ts";
import { nodeTest } from "./tools/node-test.ts";
import { oxlint } from "./tools/oxlint.ts";
import { pytest } from "./tools/pytest.ts";
import { rspec } from "./tools/rspec.ts";
import { rubocop } from "./tools/rubocop.ts";
import { ruff } from "./tools/ruff.ts";
import { rustc } from "./tools/rustc.ts";
import { tap } from "./tools/tap.ts";
import { tsc } from "./tools/tsc.ts";
import { unittest } from "./tools/unittest.ts";
import { vitest } from "./tools/vitest.ts";

const RUNNERS = [
  ...[vitest, jest, nodeTest, mocha, bun, tap, ava],
  ...[pytest, unittest, cargo, goTest, maven, gradle, dotnetTest, rspec, minitest, ctest],
];
const ANALYSERS = [
  tsc,
  mypy,
  eslint,
  oxlint,
  biome,
  ruff,
  rustc,
  goBuild,
  msbuild,
  rubocop,
  cCompiler,
];
const LONGEST_LINE = 2000;

export interface OutputReader {
  /** One line of output, without its line end. */
  line(text: string): void;
  finish(): ParsedOutput;
}

/** What a terminal would show of a line. */
function visible(raw: string): string {
  let text = raw.length > LONGEST_LINE ? raw.slice(0, LONGEST_LINE) : raw;
  if (text.includes("\x1b")) text = text.replace(ANSI_ESCAPE, "");
  text = text.trimEnd();
  return text.includes("\r") ? text.slice(text.lastIndexOf("\r") + 1) : text;
}

/**
 * Joins the tools' `firstLine` patterns into one that is anchored, so that a line which matches
 * none is rejected after a few characters. With no tools left, `(?!)` matches nothing.
 */
function anyFirstLineOf(tools: readonly OutputFormat[]): RegExp {
  const unanchored = tools.map(({ firstLine }) => firstLine.source.slice(1));
  return new RegExp(`^(?:${unanchored.join("|") || "(?!)"})`);
}

/**
 * Reads one program's output. The command does not show which tools will print, so each tool's
 * reader is started when its first line appears.
 */
function createStreamReader(
  kind: CheckKind,
  cwd: string,
): { line(text: string): void; finish(): ToolFindings[] } {
  const mayRunTests = kind === "test" || kind === "other";
  let inactive = [...RUNNERS, ...ANALYSERS].filter((tool) => mayRunTests || !tool.onlyRunsTests);
  let anyFirstLine = anyFirstLineOf(inactive);
  const active: { reader: ToolReader; failures: FailureCollector }[] = [];
  let previous = "";

  function activate(text: string): void {
    for (const tool of inactive.filter(({ firstLine }) => firstLine.test(text))) {
      const failures = new FailureCollector();
      active.push({ reader: tool.start(failures, cwd), failures });
    }
    inactive = inactive.filter(({ firstLine }) => !firstLine.test(text));
    anyFirstLine = anyFirstLineOf(inactive);
  }

  return {
    line(text) {
      if (anyFirstLine.test(text)) activate(text);
      for (const { reader } of active) reader.line(text, previous);
      previous = text;
    },
    finish() {
      const findings: ToolFindings[] = [];
      for (const { reader, failures } of active) {
        const summary = reader.finish();
        if (summary) findings.push({ summary, failures, cwd });
      }
      return findings;
    },
  };
}

/** Reads counts and failures from a check's output line by line, each package's by itself. */
export function createOutputReader({
  kind,
  ...folders
}: RunFolders & { kind: CheckKind }): OutputReader {
  const cwd = resolve(folders.root, folders.cwd);
  const own = createStreamReader(kind, cwd);
  const streams = new Map([["", own]]);
  const split = folders.members?.length ? memberStreams(folders.members) : undefined;

  return {
    line(raw) {
      if (!split) return own.line(visible(raw));

      const { key, folder = cwd, text } = split(visible(raw));
      const stream = streams.get(key) ?? createStreamReader(kind, folder);
      streams.set(key, stream);
      stream.line(text);
    },
    finish() {
      const findings = [...streams.values()].flatMap((stream) => stream.finish());
      const output = mergeToolFindings(findings, folders);

      // If `tsc && vitest` stops at tsc, the tests never ran, and they might fail too.
      const testsNeverRan =
        kind === "test" && findings.every(({ summary }) => summary.failed === undefined);
      return { ...output, complete: output.complete && !testsNeverRan };
    },
  };
}
