import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { pluginPath } from "../process/plugin.ts";
import { sameLabel } from "./labels.ts";
import type { TrackerWrite } from "./write.ts";

/** The writes that create those of Wavegate's labels that a project lacks. */
export function missingLabelWrites(existing: string[]): TrackerWrite[] {
  const taxonomy: Record<string, [string, string]> = parse(
    readFileSync(pluginPath("templates", "tracker", "labels.yaml"), "utf8"),
  );

  // A write's key is honoured only once. The keys are new on each run, so that a label that was
  // deleted since an earlier run is created again.
  const run = randomUUID();
  return Object.entries(taxonomy)
    .filter(([name]) => !existing.some((known) => sameLabel(known, name)))
    .map(([name, [color, description]]) => ({
      key: `${run}/${name}`,
      kind: "label",
      name,
      color,
      description,
    }));
}
