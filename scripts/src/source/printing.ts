import { fileRoleOf } from "./file-roles.ts";

const PRINTING_FOLDER =
  /(?:^|\/)\.?(?:bin|cli|cmd|commands?|scripts?|tools?|tasks|build|github|docs?|perf[\w-]*|playground|log(?:ger|ging)s?|reporters?|seed(?:er)?s?|migrations?)\//i;
/** Matches a word of a file's name, such as `cli` in `run-cli.ts` or `Logger` in `appLogger.ts`. */
const PRINTING_WORD =
  /(?:^|[._-])(?:cli|bin|log|logs|logger|logging|console|reporter|print|printer|bench|benchmarks?|examples?|demo|fixtures?|stories|gulpfile|gruntfile|seed)(?=[._-])/i;
const IS_A_PROGRAM =
  /^#!|\b(?:process\.argv|Deno\.args|Bun\.argv|import\.meta\.main|require\.main ===)|["'](?:commander|yargs|meow|cac|citty|@oclif\/core)["'/]/;
const IS_A_LOGGER =
  /\b(?:class \w*Logger|function (?:log|logger|createLogger)\b|const logger = [({])/;

/** Whether printing is a file's job: a CLI, script, benchmark, example, fixture or logger. */
export function printsByDesign(path: string, text: string): boolean {
  const role = fileRoleOf(path);
  // A test of types is compiled and never run.
  if (role !== "own") return role !== "test" || /\.(?:test-d|tst)\.ts$/.test(path);

  const name = path.slice(path.lastIndexOf("/") + 1).replace(/(?<=[a-z])(?=[A-Z])/g, "-");
  return (
    PRINTING_FOLDER.test(path) ||
    PRINTING_WORD.test(name) ||
    IS_A_PROGRAM.test(text) ||
    IS_A_LOGGER.test(text)
  );
}
