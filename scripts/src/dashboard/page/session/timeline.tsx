import type { ComponentChildren, JSX } from "preact";
import { elapsed } from "../../../text/duration.ts";
import type { GateView, SessionDetail, TaskView } from "../../views.ts";
import { Mark, shadeOf } from "../parts.tsx";
import { linkTo, type Route } from "../route.ts";
import { gateTitle } from "./gate-panel.tsx";

/** Turns a stretch of time into a position on the track. */
type Locate = (from: number, to: number) => { left: string; width: string };

const TICKS = [0, 0.5, 1];
const LEGEND = { busy: "running", good: "passed", bad: "failed", warn: "stopped" };

function Row(props: {
  to: Route;
  at: Route;
  title: string;
  status: string;
  aside: string;
  children: ComponentChildren;
}): JSX.Element {
  const { to, at, title, status, aside, children } = props;
  const isCurrent = to.task === at.task && to.gate === at.gate;
  return (
    <li>
      <a class="row" href={linkTo(to)} aria-current={isCurrent ? "true" : undefined}>
        <Mark shade={shadeOf(status)} />
        <span class="name" title={title}>
          {title} <small>{aside}</small>
          <span class="unseen">, {status}</span>
        </span>
        <span class="track">{children}</span>
      </a>
    </li>
  );
}

function TaskBars({
  task,
  locate,
  end,
}: {
  task: TaskView;
  locate: Locate;
  end: number;
}): JSX.Element {
  return (
    <>
      {task.attempts.map(({ from, to, outcome }) => {
        const start = Date.parse(from);
        const stop = to ? Date.parse(to) : end;
        const title = `${outcome}, ${elapsed(stop - start)}`;

        return (
          <span
            key={from}
            class={`bar ${shadeOf(outcome)}`}
            style={locate(start, stop)}
            title={title}
          />
        );
      })}
      {task.refused.map(
        ({ at, path }) =>
          at && (
            <span
              key={at}
              class="refusal"
              style={{ left: locate(Date.parse(at), 0).left }}
              title={`Refused: ${path}`}
            />
          ),
      )}
    </>
  );
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const rows = [...event.currentTarget.querySelectorAll<HTMLElement>(".row")];
  const at = rows.indexOf(event.target as HTMLElement);
  const targets = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 };
  const next = rows[targets[event.key as keyof typeof targets]];
  next?.focus();
  if (next) event.preventDefault();
}

/** A row with the time that it is sorted by. */
type TimedRow = [time: number, row: JSX.Element];

/** The rows under their headings: the baseline, each wave, and the gates at close. */
function rowGroups(
  session: SessionDetail,
  route: Route,
  locate: Locate,
  end: number,
): { title: string; role: string; rows: TimedRow[] }[] {
  const taskRow = (task: TaskView): TimedRow => [
    Date.parse(task.attempts[0]?.from ?? "") || Number.MAX_VALUE,
    <Row
      key={task.id}
      to={{ session: session.id, task: task.id }}
      at={route}
      title={task.title}
      status={task.status}
      aside={task.id}
    >
      <TaskBars task={task} locate={locate} end={end} />
    </Row>,
  ];

  const gateRow = (gate: GateView): TimedRow => {
    const at = String(session.gates.indexOf(gate));
    const ended = Date.parse(gate.at ?? "");
    const status = gate.passed ? "passed" : "failed";

    return [
      ended || Number.MAX_VALUE,
      <Row
        key={at}
        to={{ session: session.id, gate: at }}
        at={route}
        title={gateTitle(gate)}
        status={status}
        aside={gate.failed.join(", ")}
      >
        {gate.at && (
          <span
            class={`bar gate ${shadeOf(status)}`}
            style={locate(ended - gate.durationMs, ended)}
          />
        )}
      </Row>,
    ];
  };

  const outside = session.gates.filter(
    ({ wave }) => !session.waves.some((known) => known.wave === wave),
  );
  return [
    {
      title: "Start",
      role: "",
      rows: outside.filter(({ variant }) => variant === "baseline").map(gateRow),
    },
    ...session.waves.map(({ wave, role, tasks }) => ({
      title: wave > 0 ? `Wave ${wave}` : "Tasks",
      role,
      rows: [
        ...tasks.map(taskRow),
        ...session.gates.filter((gate) => gate.wave === wave).map(gateRow),
      ],
    })),
    {
      title: "Close",
      role: "",
      rows: outside.filter(({ variant }) => variant !== "baseline").map(gateRow),
    },
  ].filter(({ role, rows }) => role || rows.length > 0);
}

export function Timeline({
  session,
  route,
  end,
}: {
  session: SessionDetail;
  route: Route;
  end: number;
}): JSX.Element {
  const start = Date.parse(session.startedAt);
  const length = Math.max(
    1,
    end - start,
    ...session.gates.map(({ at }) => (at ? Date.parse(at) - start : 0)),
  );

  const share = (ms: number): string => `${Math.max(0, Math.min(100, (100 * ms) / length))}%`;
  const locate: Locate = (from, to) => ({ left: share(from - start), width: share(to - from) });
  const groups = rowGroups(session, route, locate, end);

  return (
    <nav class="card timeline" aria-label="Timeline" onKeyDown={moveFocus}>
      <div class="ruler">
        <h2>Timeline</h2>
        <span aria-hidden="true">
          {TICKS.map((tick) => (
            <span key={tick}>{elapsed(tick * length)}</span>
          ))}
        </span>
      </div>
      {groups.length === 0 && <p class="dim">There are no waves to show.</p>}
      {groups.map(({ title, role, rows }) => (
        <section key={title}>
          <h3>
            {title} <small>{role}</small>
          </h3>
          <ul>{rows.sort(([a], [b]) => a - b).map(([, row]) => row)}</ul>
        </section>
      ))}
      <ul class="legend" aria-hidden="true">
        {Object.entries(LEGEND).map(([shade, word]) => (
          <li key={shade}>
            <span class={`bar ${shade}`} /> {word}
          </li>
        ))}
        <li>
          <span class="refusal" /> refused write
        </li>
      </ul>
    </nav>
  );
}
