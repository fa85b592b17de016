import { resolve } from "node:path";
import { ANSI_ESCAPE } from "../../text/ansi.ts";
import type { CheckKind, ParsedOutput } from "../types.ts";
import { Failures } from "./failures.ts";
import { joinParts, type ToolReading, type Whereabouts } from "./reading.ts";
import type { OutputFormat, ToolReader } from "./tool.ts";
import { biome } from "./tools/biome.ts";
import { bun } from "./tools/bun.ts";
import { cargo } from "./tools/cargo.ts";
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
  ...[vitest, jest, nodeTest, mocha, bun, tap],
  ...[pytest, unittest, cargo, goTest, maven, gradle, dotnetTest, rspec, minitest],
];
const ANALYSERS = [tsc, mypy, eslint, biome, ruff, rustc, goBuild, msbuild, rubocop];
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

/** One anchored pattern, so that a line which concerns no tool is dismissed by its first characters. */
function alarmFor(tools: readonly OutputFormat[]): RegExp {
  return new RegExp(
    `^(?:${tools.map(({ wakesOn }) => wakesOn.source.slice(1)).join("|") || "(?!)"})`,
  );
}

/** Reads counts and failures from a check's output as it streams past, whichever tools wrote it. */
export function createOutputReader({
  kind,
  ...where
}: Whereabouts & { kind: CheckKind }): OutputReader {
  const mayRunTests = kind === "test" || kind === "other";
  let asleep = [...RUNNERS, ...ANALYSERS].filter((tool) => mayRunTests || !tool.onlyRunsTests);
  let alarm = alarmFor(asleep);
  const awake: { reader: ToolReader; failures: Failures }[] = [];
  let previous = "";

  function wake(text: string): void {
    for (const tool of asleep.filter(({ wakesOn }) => wakesOn.test(text))) {
      const failures = new Failures();
      awake.push({ reader: tool.start(failures, resolve(where.root, where.cwd)), failures });
    }
    asleep = asleep.filter(({ wakesOn }) => !wakesOn.test(text));
    alarm = alarmFor(asleep);
  }

  return {
    line(raw) {
      const text = visible(raw);
      if (alarm.test(text)) wake(text);
      for (const { reader } of awake) reader.line(text, previous);
      previous = text;
    },
    finish() {
      const parts = awake.flatMap(({ reader, failures }): ToolReading[] => {
        const summary = reader.finish();
        return summary ? [{ summary, failures }] : [];
      });
      const reading = joinParts(parts, where);

      // As in `tsc && vitest`: the tests that never ran may fail too.
      const testsNeverRan =
        kind === "test" && parts.every(({ summary }) => summary.failed === undefined);
      return { ...reading, complete: reading.complete && !testsNeverRan };
    },
  };
}
