import { describeProblem, type Problem } from "../errors/wavegate-error.ts";
import { didYouMean, nearest } from "../text/nearest.ts";
import { clip, listSome, oneLine } from "../text/phrases.ts";
import { readConfigEntries, splitKey } from "./entries.ts";
import { fieldNamed } from "./field.ts";
import type { ConfigFile } from "./find-config.ts";
import { KEYS } from "./keys.ts";
import { describeRange, describeShape } from "./read-scalars.ts";
import type { Observation } from "./read-values.ts";

type ObservationOf<Kind> = Observation & { kind: Kind };

/** More than anyone reads, and a bound on the work that a huge file can cause. */
const MAX_MESSAGES = 50;

function ofKind<Kind extends Observation["kind"]>(
  observations: Observation[],
  kind: Kind,
): ObservationOf<Kind>[] {
  return observations.filter(
    (observation): observation is ObservationOf<Kind> => observation.kind === kind,
  );
}

function badValue({ field: { shape }, got }: ObservationOf<"bad">): string {
  const shown = clip(oneLine(got), 60);
  const example =
    shape.kind === "integer" ? ", as in 6 (deep: 18, feature: 4, housekeeping: 2)" : "";
  const guess = shape.kind === "choice" ? didYouMean(shown, shape.choices) : "";
  return `"${shown}" is not allowed. Write ${describeShape(shape)}${example}.${guess}`;
}

function outOfRange({ got, range }: ObservationOf<"out-of-range">): string {
  return `${got} is not allowed. Write a number ${describeRange(range)}.`;
}

/**
 * The values that stop a command: wrongly typed ones, and under strict enforcement those out of
 * range.
 */
export function configProblems(
  file: string,
  observations: Observation[],
  strict: boolean,
): Problem[] {
  const problems: Problem[] = [];
  for (const observation of observations) {
    const place = { file, line: observation.entry.line, path: observation.path };
    if (observation.kind === "bad") {
      problems.push({ ...place, message: badValue(observation) });
    } else if (strict && observation.kind === "out-of-range") {
      problems.push({ ...place, message: outOfRange(observation) });
    }
  }

  return problems.slice(0, MAX_MESSAGES);
}

/** The warning for an unknown key. Undefined if it looks like prose or like another tool's key. */
function unknownKey({
  entry: { key, body },
  path,
  known,
}: ObservationOf<"unknown">): string | undefined {
  const meant = nearest(key, known);
  // `Docs: …` is prose, though it is two letters from `vcs`.
  if (meant && (meant[0] === key[0] || key.length > 4)) {
    return `"${path}" is not a key. Did you mean "${meant}"?`;
  }
  if (path !== key) return `"${path}" is not a key. Known here: ${known.join(", ")}.`;

  const nested = readConfigEntries(body, KEYS).find((entry) => fieldNamed(KEYS, entry.key));
  return nested && `"${nested.key}" is nested under "${key}", so it does not count.`;
}

/**
 * Whether a value was probably decoded wrongly. Western text seldom has two non-ASCII characters in
 * a row, but another code page or damaged UTF-8 read as Windows-1252 nearly always has.
 */
function looksMisread({ entry: { value, body } }: Observation): boolean {
  return [value, ...body.map(({ text }) => text)].some((text) => /\P{ASCII}{2}/u.test(text));
}

/** Warnings about text that looks like Session Config but is not read. */
function ignoredSections({ lines, section, passedOver: [other] }: ConfigFile): Problem[] {
  const warnings: Problem[] = [];
  if (other) {
    const cause = other.fenced
      ? "it is inside a code fence"
      : 'its heading is not just "Session Config"';
    const reason = section ? `line ${section.start + 1} starts the Session Config` : cause;
    warnings.push({ line: other.number, message: `This section is not read: ${reason}.` });
  }

  // A `# comment` between blank lines reads as a heading and ends the section. Warn if a key
  // follows it.
  const [ending, next] = lines.slice(section?.end ?? lines.length).filter(({ text }) => text);
  if (ending?.text.startsWith("# ") && fieldNamed(KEYS, splitKey(next?.text ?? "")?.key ?? "")) {
    const message =
      "This title ends the Session Config. If it is a comment, remove the blank line after it.";
    warnings.push({ line: ending.number, message });
  }

  return warnings;
}

export function configWarnings(found: ConfigFile, observations: Observation[]): string[] {
  const { file, encoding } = found;
  const warnings = ignoredSections(found);
  const misread = encoding === "windows-1252" && ofKind(observations, "set").find(looksMisread);

  if (misread) {
    const message =
      "The file is not UTF-8 and was read as Windows-1252. If this value looks wrong, save it as UTF-8.";
    warnings.push({ line: misread.entry.line, path: misread.path, message });
  }

  const unused = ofKind(observations, "set")
    .filter(({ field }) => field.unused)
    .map(({ path }) => path);
  const foreign: string[] = [];
  const reported = new Set<string>();

  for (const observation of observations) {
    if (warnings.length >= MAX_MESSAGES) break;

    const { line, key } = observation.entry;
    if (observation.kind === "empty") {
      warnings.push({
        line,
        path: observation.path,
        message: "It has no value, so it is not set.",
      });
    }

    if (observation.kind === "out-of-range") {
      warnings.push({
        line,
        path: observation.path,
        message: `${outOfRange(observation)} Using ${observation.used}.`,
      });
    }

    if (observation.kind !== "unknown" || reported.has(observation.path)) continue;

    reported.add(observation.path);
    const message = unknownKey(observation);
    if (message) warnings.push({ line, message });
    else if (/^\w+(?:-\w+)+$/.test(key)) foreign.push(key);
  }

  if (unused.length > 0) {
    warnings.push({ message: `Kept but unused: ${[...new Set(unused)].join(", ")}.` });
  }

  if (foreign.length > 0) {
    warnings.push({ message: `Not Wavegate's keys, so unused: ${listSome(foreign, 40)}.` });
  }

  // Any other warning already says why.
  if (found.section && warnings.length === 0 && ofKind(observations, "set").length === 0) {
    const message =
      "This Session Config sets no key, so the defaults apply. Write one `key: value` on each line under the heading.";
    warnings.push({ line: found.section.start + 1, message });
  }

  return warnings.map((warning) => describeProblem({ file, ...warning }));
}
