import { sameLabel, scopeOf } from "./labels.ts";
import { TrackerError } from "./tracker-error.ts";
import type { Service, Tracker } from "./types.ts";

/** `type:` labels keep their spelling, because issues are looked up by them. */
const RESPELLED = ["status", "priority"];

const projectLabels = new WeakMap<Service, string[]>();

async function labelsOfProject(service: Service): Promise<string[]> {
  const known =
    projectLabels.get(service) ??
    (await service.labelNames().catch((cause) => {
      if (cause instanceof TrackerError && cause.kind === "refused") return [];
      throw cause;
    }));
  projectLabels.set(service, known);
  return known;
}

/** The project's own label if it has one, or else ours with the separator that it uses. */
function respell(label: string, known: string[]): string {
  const scope = scopeOf(label) ?? "";
  if (!RESPELLED.includes(scope)) return label;

  // A label in our spelling beside the project's is one that an earlier release added.
  const same = known.filter((other) => sameLabel(other, label));
  const own = same.find((other) => other !== label) ?? same[0];
  const prefix = /^[^:]+::?\s*/.exec(known.find((other) => scopeOf(other) === scope) ?? "")?.[0];
  return own ?? (prefix ? label.replace(/^[^:]+::?\s*/, () => prefix) : label);
}

/** Labels as the project spells them, such as `status::ready`. `present` are an issue's own. */
export async function inProjectSpelling(
  { service }: Tracker,
  labels: string[],
  present: string[] = [],
): Promise<string[]> {
  if (!labels.some((label) => RESPELLED.includes(scopeOf(label) ?? ""))) return labels;

  const known = [...present, ...(service ? await labelsOfProject(service) : [])];
  return labels.map((label) => respell(label, known));
}
