import type { Command } from "commander";
import type { HarnessAudit } from "../../doctor/audit-harness.ts";
import type { CheckOutcome } from "../../doctor/check.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { colour, respond } from "../output.ts";

const PAINT = { pass: colour.green, warn: colour.yellow, fail: colour.red, skip: colour.dim };

function renderCheck({ status, title, evidence, fix }: CheckOutcome): string[] {
  const details = status === "warn" || status === "fail" ? [...evidence, `Fix: ${fix}`] : [];
  return [`  ${PAINT[status](status)}  ${title}`, ...details.map((detail) => `        ${detail}`)];
}

function render({ score, categories, warnings }: HarnessAudit): string {
  const sections = categories.flatMap(({ name, score, checks }) => [
    colour.bold(`${name}: ${score}`),
    ...checks.flatMap(renderCheck),
  ]);
  return [...sections, "", ...warnings, colour.bold(`Score: ${score} / 10`)].join("\n");
}

export function register(program: Command): void {
  program
    .command("harness-audit")
    .description("test whether Wavegate works in this project, and say how to fix what does not")
    .action(
      respond(async () => {
        const { auditHarness } = await import("../../doctor/audit-harness.ts");
        const audit = await auditHarness(findProjectRoot(process.cwd()));
        return { data: audit, text: () => render(audit) };
      }),
    );
}
