import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { elapsed } from "../../../text/duration.ts";
import type { SessionDetail } from "../../views.ts";
import { exportedAt, useResource } from "../data.ts";
import { amount, dateTime, dollars } from "../format.ts";
import { Badge, Loaded, Tiles } from "../parts.tsx";
import type { Route } from "../route.ts";
import { ActivityList } from "./activity.tsx";
import { GatePanel } from "./gate-panel.tsx";
import { TaskPanel } from "./task-panel.tsx";
import { Timeline } from "./timeline.tsx";
import { VerdictCard } from "./verdict.tsx";

/** The end of the timeline, which moves on each second while the session runs. */
function useEnd({ endedAt }: SessionDetail): number {
  const fixed = endedAt ?? exportedAt;
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = fixed ? undefined : setInterval(() => tick(Date.now()), 1000);
    return () => clearInterval(timer);
  }, [fixed]);
  return fixed ? Date.parse(fixed) : Date.now();
}

function Waiting({
  session: { question, needsUser, say },
}: {
  session: SessionDetail;
}): JSX.Element | null {
  if (!question) return needsUser ? <p class="notice warn">{say}</p> : null;
  return (
    <section class="notice warn question">
      <h2>A question is waiting for you</h2>
      <p>{question.text}</p>
      <ul>
        {question.choices.map(({ id, text }) => (
          <li key={id}>
            <code>{id}</code> {text} {id === question.recommended && <Badge word="recommended" />}
          </li>
        ))}
      </ul>
      <p class="dim">
        Answer in your editor, or run <code>wavegate answer {question.id} &lt;choice&gt;</code>
      </p>
    </section>
  );
}

function Figures({ session, end }: { session: SessionDetail; end: number }): JSX.Element {
  const { gates, usage, evidence, planned, completed, carried } = session;
  const refused = session.waves.flatMap(({ tasks }) => tasks.flatMap((task) => task.refused));
  const tiles: Parameters<typeof Tiles>[0]["tiles"] = [
    ["Tasks passed", `${completed}`, `of ${planned}`],
    ["Carried over", amount(carried)],
    ["Green gates", `${gates.filter(({ passed }) => passed).length}`, `of ${gates.length}`],
    ["Refused writes", amount(refused.length)],
    ["Files changed", amount(session.filesChanged)],
    ["Duration", elapsed(end - Date.parse(session.startedAt))],
  ];

  if (evidence) tiles.splice(1, 0, ["Proved", `${evidence.proved}`, `${evidence.held} held`]);
  if (usage?.turns && usage.cost_usd === null) {
    tiles.push(["Turns", amount(usage.turns), `${amount(usage.tokens ?? 0)} tokens`]);
  } else if (usage) {
    tiles.push([
      "Cost",
      dollars(usage.cost_usd),
      usage.tokens === null ? "" : `${amount(usage.tokens)} tokens`,
    ]);
  }

  return <Tiles tiles={tiles} />;
}

function Detail({ session, route }: { session: SessionDetail; route: Route }): JSX.Element {
  const task = session.waves.flatMap(({ tasks }) => tasks).find(({ id }) => id === route.task);
  const gate = session.gates[Number(route.gate)];
  if (task) return <TaskPanel key={task.id} session={session} task={task} />;
  if (gate) {
    return <GatePanel key={route.gate} session={session} gate={gate} index={route.gate ?? ""} />;
  }
  return <ActivityList session={session} />;
}

function Session({ session, route }: { session: SessionDetail; route: Route }): JSX.Element {
  const end = useEnd(session);
  const { id, goal, status, type, branch, startedAt, commit, say, needsUser } = session;
  return (
    <>
      <div class="headline">
        <h1>
          {goal || "A session with no plan"} <Badge word={status} />
        </h1>
        <ul class="facts">
          <li>{type}</li>
          <li>{dateTime(startedAt)}</li>
          {branch && <li>on {branch}</li>}
          {commit && (
            <li>
              commit <code>{commit.slice(0, 7)}</code>
            </li>
          )}
          <li>
            <code>{id}</code>
          </li>
          {!session.endedAt && !needsUser && <li class="now">{say}</li>}
        </ul>
      </div>
      <div aria-live="polite">
        <Waiting session={session} />
      </div>
      <Figures session={session} end={end} />
      <VerdictCard session={session} />
      <div class="columns">
        <Timeline session={session} route={route} end={end} />
        <Detail session={session} route={route} />
      </div>
    </>
  );
}

export function SessionPage({ id, route }: { id: string; route: Route }): JSX.Element {
  const answer = useResource("session", { session: id });
  return (
    <Loaded answer={answer}>{(session) => <Session session={session} route={route} />}</Loaded>
  );
}
