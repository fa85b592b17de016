import { type Command, Option } from "commander";
import { type GateFlags, gateCommand } from "../gate/gate-command.ts";
import { collect, respond } from "../output.ts";

const VARIANTS: GateFlags["variant"][] = ["baseline", "incremental", "full-gate", "per-file"];

export function register(program: Command): void {
  program
    .command("gate")
    .description("run the project's typecheck, tests and lint")
    .addOption(new Option("--variant <name>", "what to run").choices(VARIANTS).default("full-gate"))
    .option(
      "--config <json|file>",
      "test-command, typecheck-command and lint-command, over Session Config",
    )
    .option("--files <a,b>", "the files to test in an incremental or per-file run", collect)
    .option("--file <path>", "one such file, whatever its name holds (repeatable)", collect)
    .option(
      "--session-start-ref <ref>",
      "what changes are measured from; :ci for the base that CI names",
    )
    .option("--since <ref>", "the same as --session-start-ref")
    .option("--only <check>", "run just this check, or `scan` (repeatable)", collect)
    .option("--explain", "show what would run and why, and run nothing")
    .option("--strict", "exit 2 on failure in every variant")
    .option("--no-cache", "run checks that have passed on this content before")
    .option("--junit <file>", "write a JUnit XML report")
    .option("--sarif <file>", "write a SARIF report")
    .option("--code-quality <file>", "write a GitLab code quality report")
    // Set by run-quality-gate.mjs, whose callers must say which variant they mean.
    .addOption(new Option("--require-variant").hideHelp())
    .hook("preAction", (command) => {
      if (command.opts().requireVariant && command.getOptionValueSource("variant") === "default") {
        command.error(`--variant is missing. Choose from: ${VARIANTS.join(", ")}.`);
      }
    })
    .action(respond(gateCommand));
}
