import type { Command } from "commander";
import { readPolicy } from "../../gate/policy/read-policy.ts";
import { annotation } from "../../gate/reports/github.ts";
import { requireRepoRoot } from "../../git/preconditions.ts";
import { judgeRange, type RangeFinding } from "../../integrity/judge-range.ts";
import { count } from "../../text/phrases.ts";
import { colour, type Outcome, printable, respond } from "../output.ts";

/** GitHub shows no more for a job. */
const MOST_ANNOTATIONS = 50;

function describeRangeFinding({ kind, file, line, message, blocking }: RangeFinding): string {
  const label = blocking ? colour.red("blocks") : colour.yellow("review");
  const place = line === null ? file : `${file}:${line}`;
  return `${label}  ${printable(`${place}  ${kind}: ${message}`)}`;
}

async function integrityCommand(from: string, to: string | undefined): Promise<Outcome> {
  const root = await requireRepoRoot(process.cwd());
  const exclude = readPolicy(root).scan?.exclude ?? [];
  const findings = await judgeRange({ root, from, to, exclude });

  if (process.env.GITHUB_ACTIONS === "true") {
    for (const finding of findings.slice(0, MOST_ANNOTATIONS)) {
      process.stderr.write(annotation({ ...finding, check: finding.kind, test: null }));
    }
  }

  const blocking = findings.filter((finding) => finding.blocking).length;
  const total = `${count(findings.length, "finding")}, ${blocking} blocking.`;
  return {
    data: { findings },
    text: () => [...findings.map(describeRangeFinding), total].join("\n"),
    exitCode: blocking > 0 ? 2 : 0,
  };
}

export function register(program: Command): void {
  program
    .command("integrity")
    .description("find weakened tests and checks, debug artifacts and secrets in a change")
    .argument("<from>", "the base: a commit, branch or tag")
    .argument(
      "[to]",
      "the end of the change, which need not be checked out; by default the working tree",
    )
    .action(respond((from: string, to?: string) => integrityCommand(from, to)));
}
