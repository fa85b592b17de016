import { SESSION_TYPES } from "../../config/session-config.ts";
import { listSome } from "../../text/phrases.ts";
import { carryoverRate, MUCH_CARRYOVER, quantile } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";
import {
  type DerivedLesson,
  finding,
  LEAST_SUPPORT,
  recurring,
  type Sessions,
} from "./derived-lesson.ts";

const outsideScope = ({ tasks, stray_files }: SessionRecord): string[] => [
  ...tasks.flatMap(({ refused_paths }) => refused_paths),
  ...stray_files,
];

/** Files that plans keep leaving out. */
export function pathOverruns(sessions: Sessions): DerivedLesson[] {
  return [...recurring(sessions, outsideScope)].map(([path, support]) => {
    const filesOfRefused = ({ tasks }: SessionRecord): string[] =>
      tasks
        .filter(({ refused_paths }) => refused_paths.includes(path))
        .flatMap(({ files }) => files);

    const needers = [...recurring(support, filesOfRefused).keys()]
      .filter((file) => file !== path)
      .slice(0, 10);
    const insight =
      needers.length > 0
        ? `Tasks that change ${listSome(needers, 3)} also need ${path}. Put it in their paths.`
        : `${path} is often written outside the plan. Put it in a task's paths, or in generated-paths if a tool writes it.`;
    const lesson = { type: "scope-guidance", subject: path, insight, paths: [path, ...needers] };

    return finding(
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
    if (over.length < Math.max(LEAST_SUPPORT, planned.length / 2)) return [];

    const median = (key: "planned_issues" | "completed"): number | null =>
      quantile(
        over.map(({ effectiveness }) => effectiveness[key]),
        0.5,
      );

    const insight = `Plan less in ${type} sessions: those that overran took on about ${median("planned_issues")} and finished ${median("completed")}.`;
    const lesson = { type: "scope-guidance", subject: `${type}-session-scope`, insight };
    return finding(lesson, "Much was carried over", over, planned.length);
  });
}
