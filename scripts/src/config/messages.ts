import { describeProblem, type Problem } from "../errors/wavegate-error.ts";
import { didYouMean, nearest } from "../text/nearest.ts";
import { clip, listSome, oneLine } from "../text/phrases.ts";
import { readConfigEntries, splitKey } from "./entries.ts";
import { fieldNamed } from "./field.ts";
import type { ConfigFile } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { describeRange, describeShape } from "./read-scalars.ts";
import type { Observation } from "./read-values.ts";

type Seen<Kind> = Observation & { kind: Kind };

/** More than anyone reads, and a bound on the work that a huge file can cause. */
const MOST_MESSAGES = 50;

function ofKind<Kind extends Observation["kind"]>(
  observations: Observation[],
  kind: Kind,
): Seen<Kind>[] {
  return observations.filter((seen): seen is Seen<Kind> => seen.kind === kind);
}

function badValue({ field: { shape }, got }: Seen<"bad">): string {
  const shown = clip(oneLine(got), 60);
  const example =
    shape.kind === "integer" ? ", as in 6 (deep: 18, feature: 4, housekeeping: 2)" : "";
  const guess = shape.kind === "choice" ? didYouMean(shown, shape.choices) : "";
  return `"${shown}" is not allowed. Write ${describeShape(shape)}${example}.${guess}`;
}

function outOfRange({ got, range }: Seen<"out-of-range">): string {
  return `${got} is not allowed. Write a number ${describeRange(range)}.`;
}

/** The values that stop a command: wrongly typed ones, and under strict enforcement those out of range. */
export function configProblems(
  file: string,
  observations: Observation[],
  strict: boolean,
): Problem[] {
  const problems = observations.flatMap((seen) => {
    const place = { file, line: seen.entry.line, path: seen.path };
    if (seen.kind === "bad") return [{ ...place, message: badValue(seen) }];
    return strict && seen.kind === "out-of-range" ? [{ ...place, message: outOfRange(seen) }] : [];
  });
  return problems.slice(0, MOST_MESSAGES);
}

function unknownKey({ entry: { key, body }, path, known }: Seen<"unknown">): string | undefined {
  const meant = nearest(key, known);
  // `Docs: …` is prose, though it is two letters from `vcs`.
  if (meant && (meant[0] === key[0] || key.length > 4)) {
    return `"${path}" is not a key. Did you mean "${meant}"?`;
  }
  if (path !== key) return `"${path}" is not a key. Known here: ${known.join(", ")}.`;

  const nested = readConfigEntries(body, KEYS).find((entry) => fieldNamed(KEYS, entry.key));
  return nested && `"${nested.key}" is nested under "${key}", so it does not count.`;
}

/** Western text seldom has two accents in a row. Another code page or damaged UTF-8, read as Western, nearly always has. */
function looksMisread({ entry: { value, body } }: Observation): boolean {
  return [value, ...body.map(({ text }) => text)].some((text) => /\P{ASCII}{2}/u.test(text));
}

/** Text that looks like Session Config and is not read. */
function unreadParts({ lines, section, passedOver: [other] }: ConfigFile): Problem[] {
  const parts: Problem[] = [];
  if (other) {
    const cause = other.fenced
      ? "it is inside a code fence"
      : 'its heading is not just "Session Config"';
    const message = `This section is not read: ${section ? `line ${section.start + 1} starts the Session Config` : cause}.`;
    parts.push({ line: other.number, message });
  }

  // A comment between blank lines cannot be told from a title.
  const [ending, next] = lines.slice(section?.end ?? lines.length).filter(({ text }) => text);
  if (ending?.text.startsWith("# ") && fieldNamed(KEYS, splitKey(next?.text ?? "")?.key ?? "")) {
    const message =
      "This title ends the Session Config. If it is a comment, remove the blank line after it.";
    parts.push({ line: ending.number, message });
  }

  return parts;
}

export function configWarnings(found: ConfigFile, observations: Observation[]): string[] {
  const { file, encoding } = found;
  const warnings = unreadParts(found);
  const misread = encoding === "windows-1252" && ofKind(observations, "set").find(looksMisread);

  if (misread) {
    const message =
      "The file is not UTF-8 and was read as Windows-1252. If this value looks wrong, save it as UTF-8.";
    warnings.push({ line: misread.entry.line, path: misread.path, message });
  }

  const unused = ofKind(observations, "set").flatMap(({ field, path }) =>
    field.unused ? [path] : [],
  );
  const foreign: string[] = [];
  const named = new Set<string>();

  for (const seen of observations) {
    if (warnings.length >= MOST_MESSAGES) break;

    const { line, key } = seen.entry;
    if (seen.kind === "empty") {
      warnings.push({ line, path: seen.path, message: "It has no value, so it is not set." });
    }

    if (seen.kind === "out-of-range") {
      warnings.push({ line, path: seen.path, message: `${outOfRange(seen)} Using ${seen.used}.` });
    }

    if (seen.kind !== "unknown" || named.has(seen.path)) continue;

    named.add(seen.path);
    const message = unknownKey(seen);
    if (message) warnings.push({ line, message });
    else if (/^\w+(?:-\w+)+$/.test(key)) foreign.push(key);
  }

  if (unused.length > 0) {
    warnings.push({ message: `Kept but unused: ${[...new Set(unused)].join(", ")}.` });
  }

  if (foreign.length > 0) {
    warnings.push({ message: `Not Wavegate's keys, so unused: ${listSome(foreign, 40)}.` });
  }

  return warnings.map((warning) => describeProblem({ file, ...warning }));
}
