import type { Command } from "commander";
import { describeFinding } from "../../review/types.ts";
import { reviewDiff, type SecondOpinion } from "../../second-opinion/review-diff.ts";
import { collect, colour, printable, respond } from "../output.ts";
import { readSeconds } from "../read-seconds.ts";

function renderOpinion({ about, findings, reviewers, passed }: SecondOpinion): string {
  const group = (heading: string, agreed: boolean): string[] => {
    const lines = findings
      .filter((finding) => finding.agreed === agreed)
      .flatMap((finding) => [
        `  ${describeFinding(finding)}`,
        ...(finding.fix ? [`    ${finding.fix}`] : []),
      ]);
    return lines.length > 0 ? [colour.bold(heading), ...lines.map(printable)] : [];
  };

  const failures = reviewers.filter(({ error }) => error !== undefined);
  return [
    `Reviewed ${about}.`,
    ...group("Agreed", true),
    ...group("Unique", false),
    ...failures.map(({ name, error }) => colour.red(printable(`${name} failed: ${error}`))),
    ...(passed && reviewers.length > 0 ? [colour.green("Nothing grave was found.")] : []),
  ].join("\n");
}

export function register(program: Command): void {
  program
    .command("review [ref]")
    .description("have a diff reviewed by other models; by default the uncommitted one")
    .option(
      "--with <runner>",
      'claude, codex, gemini, opencode, cursor, openai:<model> or "command:…" (repeatable)',
      collect,
    )
    .option("--timeout <seconds>", "for each reviewer (default: 600)", readSeconds)
    .action(
      respond(async (ref: string | undefined, flags: { with?: string[]; timeout?: number }) => {
        const opinion = await reviewDiff(process.cwd(), ref, flags.with ?? [], flags.timeout);
        return {
          data: opinion,
          text: () => renderOpinion(opinion),
          exitCode: opinion.passed ? 0 : 2,
        };
      }),
    );
}
