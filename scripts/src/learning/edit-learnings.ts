import type { SessionConfig } from "../config/session-config.ts";
import { type Problem, problemsError, WavegateError } from "../errors/wavegate-error.ts";
import { normalizePattern } from "../scope/pattern.ts";
import type { DateLike } from "../text/days.ts";
import { listSome, oneLine } from "../text/phrases.ts";
import { confirmed, contradicted, newLearning } from "./confidence.ts";
import { readHistory } from "./history.ts";
import { clockOf } from "./learn.ts";
import { type Learning, type Lesson, learningKey } from "./learning.ts";
import { reviseLearnings } from "./learning-store.ts";

export type LearningFeedback = "confirm" | "contradict" | "remove";

/** Learnings go into every overview and many briefs, so they stay short. */
const MAX_LENGTHS = { type: 40, subject: 200, insight: 400, evidence: 1000 };

function checkLesson(given: Partial<Lesson>): Lesson {
  const problems: Problem[] = [];

  const read = (key: keyof typeof MAX_LENGTHS): string => {
    const text = oneLine(given[key] ?? "");
    if (text === "") problems.push({ path: `--${key}`, message: "is missing." });
    if (text.length > MAX_LENGTHS[key]) {
      problems.push({ path: `--${key}`, message: `is over ${MAX_LENGTHS[key]} characters.` });
    }
    return text;
  };

  const lesson = {
    type: read("type"),
    subject: read("subject"),
    insight: read("insight"),
    evidence: read("evidence"),
  };

  if (!/^[a-z\d-]*$/.test(lesson.type)) {
    problems.push({ path: "--type", message: "takes a name such as anti-pattern." });
  }

  const paths = given.paths?.map(normalizePattern).flatMap((result) => {
    if ("pattern" in result) return result.pattern;
    problems.push({ path: "--path", message: result.problem });
    return [];
  });
  if (problems.length > 0) {
    throw problemsError(
      "bad-learning",
      "The learning",
      problems,
      "Run: wavegate evolve add --help",
    );
  }

  return {
    ...lesson,
    ...(paths && { paths }),
    ...(given.wave_size && { wave_size: given.wave_size }),
  };
}

/**
 * Adds a learning. If one with the same type and subject exists, it takes the new text and counts
 * as confirmed.
 */
export function addLearning(
  root: string,
  config: SessionConfig,
  given: Partial<Lesson>,
  now: DateLike,
): Promise<{ action: "added" | "confirmed"; learning: Learning }> {
  const lesson = checkLesson(given);
  const clock = clockOf(config, now);
  const source = readHistory(root).sessions.at(-1)?.session_id ?? "";

  return reviseLearnings(root, now, ({ learnings }) => {
    const known = learnings.find((learning) => learningKey(learning) === learningKey(lesson));
    const learning = known
      ? { ...confirmed(known, clock), ...lesson }
      : newLearning(lesson, source, clock);
    const action = known ? ("confirmed" as const) : ("added" as const);

    return {
      learnings: [...learnings.filter((other) => other !== known), learning],
      result: { action, learning },
    };
  });
}

function findById(learnings: Learning[], id: string): Learning {
  const exact = learnings.filter((learning) => learning.id === id);
  const matches =
    exact.length > 0
      ? exact
      : learnings.filter((learning) => id !== "" && learning.id.startsWith(id));
  if (matches[0] && matches.length === 1) return matches[0];

  const ids = listSome(matches.map((learning) => learning.id));
  const message =
    matches.length > 0
      ? `"${id}" fits several learnings: ${ids}.`
      : `No learning has the id "${id}".`;
  throw new WavegateError("unknown-learning", message, {
    hint: "Nothing was changed. Run: wavegate evolve list --all",
  });
}

/**
 * Applies one verdict to each learning, named by its id or a prefix of it. If any id is unknown,
 * nothing is changed.
 */
export function judgeLearnings(
  root: string,
  config: SessionConfig,
  { verdict, ids }: { verdict: LearningFeedback; ids: readonly string[] },
  now: DateLike,
): Promise<{ learnings: Learning[]; archived: Learning[] }> {
  const clock = clockOf(config, now);
  const apply = {
    confirm: confirmed,
    contradict: contradicted,
    remove: (learning: Learning) => learning,
  }[verdict];

  return reviseLearnings(root, now, ({ learnings }) => {
    const judged = new Map(
      ids
        .map((id) => findById(learnings, id))
        .map((learning) => [learning, apply(learning, clock)]),
    );
    const isDropped = (learning: Learning): boolean =>
      verdict === "remove" || learning.confidence <= 0;
    const reason = verdict === "remove" ? "removed" : "contradicted";
    const dropped = [...judged.values()].filter(isDropped);

    return {
      learnings: learnings
        .map((one) => judged.get(one) ?? one)
        .filter((one) => !dropped.includes(one)),
      dropped: dropped.map((learning) => [learning, reason]),
      result: { learnings: [...judged.values()].filter((learning) => !isDropped(learning)) },
    };
  });
}
