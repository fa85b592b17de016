import type { FailureCollector } from "./failure-collector.ts";
import type { ToolTotals } from "./tool.ts";

interface Artifact {
  uri?: string;
  uriBaseId?: string;
  index?: number;
}

interface Result {
  ruleId?: string;
  ruleIndex?: number;
  kind?: string;
  level?: string;
  message?: { text?: string };
  suppressions?: { status?: string }[];
  locations?: {
    physicalLocation?: { artifactLocation?: Artifact; region?: { startLine?: number } };
  }[];
}

interface Run {
  tool?: { driver?: { rules?: { id?: string; defaultConfiguration?: { level?: string } }[] } };
  invocations?: { executionSuccessful?: boolean }[];
  originalUriBaseIds?: Record<string, Artifact>;
  artifacts?: { location?: Artifact }[];
  results?: Result[];
}

function fileOf(artifact: Artifact | undefined, run: Run): string | undefined {
  // A result gives either a URI or an index into the run's list of artifacts.
  const location = artifact?.uri ? artifact : run.artifacts?.[artifact?.index ?? -1]?.location;
  const { uri, uriBaseId = "" } = location ?? {};
  if (!uri || uri.startsWith("file:")) return uri;

  const base = run.originalUriBaseIds?.[uriBaseId]?.uri;
  if (base?.startsWith("file:")) return new URL(uri, base).href;

  try {
    return decodeURIComponent(uri);
  } catch {
    // Some tools write a plain path.
    return uri;
  }
}

function levelOf(result: Result, run: Run): string {
  const suppressed = result.suppressions?.some(({ status = "accepted" }) => status === "accepted");
  if (suppressed || (result.kind ?? "fail") !== "fail") return "none";

  const rules = run.tool?.driver?.rules ?? [];
  const rule = rules[result.ruleIndex ?? -1] ?? rules.find(({ id }) => id === result.ruleId);
  return result.level ?? rule?.defaultConfiguration?.level ?? "warning";
}

export function readSarif(json: string, failures: FailureCollector): ToolTotals | undefined {
  const { runs } = JSON.parse(json) as { runs?: Run[] };
  if (!Array.isArray(runs)) return undefined;

  const counts = { error: 0, warning: 0 };
  for (const run of runs) {
    for (const result of run.results ?? []) {
      const level = levelOf(result, run);
      if (level !== "error" && level !== "warning") continue;

      counts[level] += 1;
      const { artifactLocation, region } = result.locations?.[0]?.physicalLocation ?? {};
      const words = [
        level === "warning" && "warning:",
        result.message?.text,
        result.ruleId && `(${result.ruleId})`,
      ];

      failures.add({
        file: fileOf(artifactLocation, run),
        line: region?.startLine,
        message: words.filter(Boolean).join(" "),
      });
    }
  }

  const ranToEnd = (run: Run): boolean =>
    run.results !== undefined &&
    !run.invocations?.some(({ executionSuccessful }) => executionSuccessful === false);

  return { errors: counts.error, warnings: counts.warning, complete: runs.every(ranToEnd) };
}
