// The readers list linters' warnings, but only count those of compilers, which fail no check.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { openLogReader } from "../../process/log-reader.ts";
import { fileRoleOf } from "../../source/file-roles.ts";
import { ANSI_ESCAPE } from "../../text/ansi.ts";
import { relativePosix } from "../../text/slashes.ts";
import type { CheckResult, Diagnostic } from "../types.ts";

const PREFIX = "warning: ";

/** Each has the file, the line and the message. */
const FORMS = [
  // GCC, Clang, javac, Swift, Ruby, ShellCheck, and the short form of rustc.
  /^\s*(\S.*?):(\d+)(?::\d+)?: warning(?:\[\w+\])?:? (.*)$/i,
  // MSBuild ends with the project, once for each target framework.
  /^\s*(\S.*?)\((\d+)(?:,\d+)*\): warning (.*?)(?: \[[^[]+proj\b[^[]*\])?$/,
  // Maven, Kotlin, Python and RuboCop.
  /^\[WARNING\] (.+\.\w+):\[(\d+)(?:,\d+)?\] (.*)$/,
  /^w: (?:file:\/\/)?(.+\.kts?):(\d+):\d+ (.*)$/,
  /^\s*(\S.*?\.py):(\d+): (\w*Warning: .*)$/,
  /^(\S.*?):(\d+):\d+: W: (.*)$/,
];
/** rustc's long form has the place under the message. */
const ARROW = /^ *--> (.+\.rs):(\d+):\d+$/;

function readLine(text: string, previous: string): string[] | undefined {
  const arrow = ARROW.exec(text);
  if (arrow) {
    const message = /^warning(?:\[\w+\])?: (.*)$/.exec(previous)?.[1];
    return message ? [...arrow.slice(1), message] : undefined;
  }
  if (!/warning|w: /i.test(text)) return undefined;
  return FORMS.map((form) => form.exec(text))
    .find(Boolean)
    ?.slice(1);
}

function printedWarnings(root: string, { log, cwd = "." }: CheckResult): Diagnostic[] {
  if (!log || !existsSync(log)) return [];

  // A compiler may print the same one for the code, for the tests, and in a recap.
  const found = new Map<string, Diagnostic>();
  let previous = "";
  const reader = openLogReader(log, (raw) => {
    const text = raw.slice(0, 2000).replace(ANSI_ESCAPE, "").trimEnd();
    const [path, line, message] = readLine(text, previous) ?? [];
    previous = text;
    if (!path) return;

    const file = relativePosix(root, resolve(root, cwd, path));
    const warning = { file, line: Number(line), test: null, message: PREFIX + message };
    if (!file.startsWith("../") && fileRoleOf(file) !== "foreign" && existsSync(join(root, file))) {
      found.set(JSON.stringify(warning), warning);
    }
  });
  reader.read();
  reader.close();
  return [...found.values()];
}

/** The warnings that a check gave about the project's own files. */
export function warningsOf(root: string, result: CheckResult): Diagnostic[] {
  const listed = result.diagnostics.filter(({ message }) => message.startsWith(PREFIX));
  const placeOf = ({ file, line }: Diagnostic): string => `${file}:${line}`;
  const places = new Set(listed.map(placeOf));
  const printed = printedWarnings(root, result).filter((one) => !places.has(placeOf(one)));
  return [...listed, ...printed].map((one) => ({
    ...one,
    message: one.message.replaceAll(root, "."),
  }));
}
