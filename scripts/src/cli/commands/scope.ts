import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { describeProblem, WavegateError } from "../../errors/wavegate-error.ts";
import { count, oneLine } from "../../text/phrases.ts";
import { type Outcome, print, wantsJson } from "../output.ts";

interface Flags {
  since?: string;
  assertSubset?: string;
  assertDisjoint?: string;
  union?: string;
  expandTestSiblings?: boolean;
}

function printLabelled(label: "ERROR" | "WARNING", lines: string[]): void {
  for (const line of lines) process.stderr.write(`${label}: ${oneLine(line)}\n`);
}

function readStandardInput(): Promise<Buffer> {
  if (!process.stdin.isTTY) return buffer(process.stdin);
  throw new WavegateError("usage", "No scope was given.", {
    hint: "Name its file, or pipe it in.",
  });
}

async function checkChanges(
  patterns: string[],
  since: string,
  file: string | undefined,
): Promise<Outcome> {
  const { changesOutside } = await import("../../scope/wave-scope/changes-outside.ts");
  const check = await changesOutside(process.cwd(), patterns, since, file);
  printLabelled(
    "ERROR",
    check.outside.map((path) => `${path} is outside the scope.`),
  );

  const text = (): string =>
    `${count(check.changed, "file")} changed since ${since}, ${check.outside.length} outside the scope.`;
  return { data: check, text, exitCode: check.ok ? 0 : 2 };
}

/** Returns the input's own text if the flags ask for no other output, so that it is echoed. */
async function validate(file: string | undefined, flags: Flags): Promise<Outcome | string> {
  const { parseInput, readJsonInput } = await import("../../scope/wave-scope/read-input.ts");
  const { breadthWarnings, parseWaveScope } = await import(
    "../../scope/wave-scope/parse-wave-scope.ts"
  );
  const { assertDisjoint, assertSubset, allowedPathsFor } = await import(
    "../../scope/wave-scope/agent-scopes.ts"
  );

  const input =
    file === undefined || file === "-"
      ? parseInput("stdin", await readStandardInput())
      : readJsonInput(file, 1);
  const scope = parseWaveScope(input);
  printLabelled("WARNING", breadthWarnings(scope));

  if (flags.assertSubset !== undefined) {
    assertSubset(readJsonInput(flags.assertSubset, 2), scope, Boolean(flags.expandTestSiblings));
  }

  if (flags.assertDisjoint !== undefined) assertDisjoint(readJsonInput(flags.assertDisjoint, 2));
  if (flags.since !== undefined) return checkChanges(scope.allowedPaths, flags.since, file);
  if (flags.union === undefined) return input.text;

  const union = allowedPathsFor(readJsonInput(flags.union, 2), scope);
  return { data: union, text: () => union.join("\n") };
}

/** Scripts read this command's stderr line by line, so each problem gets an `ERROR:` line. */
function refuse(
  { code, message, hint, problems, exitCode }: WavegateError,
  jsonFlag: boolean,
): void {
  printLabelled("ERROR", problems.length > 0 ? problems.map(describeProblem) : [message]);
  process.stderr.write(`${hint}\n`);
  if (wantsJson(jsonFlag)) {
    process.stdout.write(`${JSON.stringify({ error: { code, message, hint, problems } })}\n`);
  }
  process.exitCode = exitCode;
}

export function register(program: Command): void {
  const command = program
    .command("scope")
    .description("check wave scope files")
    .command("validate");
  command
    .description("check a wave-scope.json and echo it, or compare it with git's changes")
    .argument("[file]", "the scope; standard input without one")
    .addOption(
      command
        .createOption("--since <ref>", "exit 2 with the changed files outside the scope")
        .conflicts("union"),
    )
    .option("--assert-subset <file>", "fail unless the scope covers this array of paths")
    .option("--expand-test-siblings", "with --assert-subset: it must cover their tests too")
    .option("--assert-disjoint <file>", "fail if two of these {id, files} records overlap")
    .option("--union <file>", "print the allowedPaths for these {id, files} records")
    .action(async (file: string | undefined, flags: Flags) => {
      const jsonFlag = Boolean(command.optsWithGlobals().json);
      try {
        const outcome = await validate(file, flags);
        if (typeof outcome === "string") process.stdout.write(outcome.replace(/\n?$/, "\n"));
        else print(outcome, jsonFlag);
      } catch (cause) {
        if (!(cause instanceof WavegateError)) throw cause;
        refuse(cause, jsonFlag);
      }
    });
}
