// Measures are opt-in, so bootstrap only names the key for each one that would work here.
import { join, posix } from "node:path";
import { reachOf } from "../gate/command/reach.ts";
import { projectFiles } from "../gate/detect/project-files.ts";
import type { PlannedCheck } from "../gate/gate-plan.ts";
import { POLICY_FILE } from "../gate/policy/policy-file.ts";
import { isParsable } from "../source/syntax-tree.ts";
import type { BootstrapProject } from "./types.ts";

const MANIFESTS = [
  ...["package.json", "pyproject.toml", "setup.cfg", "tox.ini", "requirements-dev.txt"],
  ...["requirements.txt", "pom.xml", "build.gradle", "build.gradle.kts"],
];

/** A sign of a coverage tool in a test command or a manifest, its report, and what writes that. */
const COVERAGE_TOOLS: [sign: RegExp, report: string, how: string][] = [
  [/\b(?:c8|nyc)\b/, "coverage/lcov.info", "--reporter=lcov"],
  [/@vitest\/coverage-/, "coverage/lcov.info", "--coverage --coverage.reporter=lcov"],
  [/\bjest\b/, "coverage/lcov.info", "--coverage"],
  [/pytest-cov|--cov\b/, "coverage.xml", "--cov --cov-report=xml"],
  [/\bcoverage run\b/, "coverage.xml", "coverage xml"],
  [/\bgo test\b/, "coverage.out", "-coverprofile=coverage.out"],
  [/jacoco-maven-plugin/, "target/site/jacoco/jacoco.xml", "jacoco:report"],
  [/\bjacoco\b/, "build/reports/jacoco/test/jacocoTestReport.xml", "jacocoTestReport, with XML on"],
];

function coverageOffer(root: string, { command, cwd }: PlannedCheck): string[] {
  const files = projectFiles(join(root, cwd));
  const { texts } = reachOf(command ?? "", join(root, cwd));
  const text = [...texts, ...MANIFESTS.map((name) => files.text(name))].join("\n");
  const [, report, how] = COVERAGE_TOOLS.find(([sign]) => sign.test(text)) ?? [];
  if (!report) return [];

  const key = `"coverage": {"report": ${JSON.stringify(posix.join(cwd, report))}, "changed": 80}`;
  return [`${key} (the tests must write it: ${how}; have git ignore it)`];
}

export function offerMeasures({ root, checks, parts }: BootstrapProject): string[] {
  const running = checks.filter(({ command, source }) => command && source !== "default");
  const tests = running.filter(({ kind }) => kind === "test");
  const canParse = parts.some(({ files }) => files.some(isParsable));

  const offers = {
    coverage: tests.flatMap((test) => coverageOffer(root, test))[0],
    complexity: canParse && '"complexity": {"max": 15}',
    warnings: running.some(({ kind }) => kind === "lint") && '"warnings": true',
    mutation: canParse && tests.length > 0 && '"mutation": {"seconds": 60}',
  };
  const keys = Object.entries(offers)
    .filter(([key, offer]) => offer && !checks.some(({ computed }) => computed?.key === key))
    .map(([, offer]) => offer);
  return keys.length > 0
    ? [`Optional: to measure each change, add any of these to ${POLICY_FILE}: ${keys.join(", ")}.`]
    : [];
}
