import { SESSION_TYPES } from "../../config/session-config.ts";
import { listSome } from "../../text/phrases.ts";
import { carryoverRate, MUCH_CARRYOVER, quantile } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";
import {
  type DerivedLesson,
  MIN_SUPPORT,
  recurring,
  type Sessions,
  withEvidence,
} from "./derived-lesson.ts";

const outsideScope = ({ tasks, stray_files }: SessionRecord): string[] => [
  ...tasks.flatMap(({ refused_paths }) => refused_paths),
  ...stray_files,
];

/** Files that tasks keep writing, or trying to, although the plan leaves them out. */
export function pathOverruns(sessions: Sessions): DerivedLesson[] {
  return [...recurring(sessions, outsideScope)].map(([path, support]) => {
    const filesOfRefused = ({ tasks }: SessionRecord): string[] =>
      tasks
        .filter(({ refused_paths }) => refused_paths.includes(path))
        .flatMap(({ files }) => files);

    const companions = [...recurring(support, filesOfRefused).keys()]
      .filter((file) => file !== path)
      .slice(0, 10);
    const insight =
      companions.length > 0
        ? `Tasks that change ${listSome(companions, 3)} also need ${path}. Put it in their paths.`
        : `${path} is often written outside the plan. Put it in a task's paths, or in generated-paths if a tool writes it.`;
    const lesson = { type: "scope-guidance", subject: path, insight, paths: [path, ...companions] };

    return withEvidence(
      lesson,
      "It was refused or changed outside every scope",
      support,
      sessions.length,
    );
  });
}

/** Types of session that take on more than they finish. */
export function planOverruns(sessions: Sessions): DerivedLesson[] {
  return SESSION_TYPES.flatMap((type) => {
    const planned = sessions.filter(
      (one) => one.session_type === type && one.effectiveness.planned_issues > 0,
    );
    const over = planned.filter((session) => carryoverRate(session) >= MUCH_CARRYOVER);
    if (over.length < Math.max(MIN_SUPPORT, planned.length / 2)) return [];

    const median = (key: "planned_issues" | "completed"): number | null =>
      quantile(
        over.map(({ effectiveness }) => effectiveness[key]),
        0.5,
      );

    const insight = `Plan less in ${type} sessions: those that overran took on about ${median("planned_issues")} and finished ${median("completed")}.`;
    const lesson = { type: "scope-guidance", subject: `${type}-session-scope`, insight };
    return withEvidence(lesson, "Much was carried over", over, planned.length);
  });
}
