import type { JSX } from "preact";
import { count } from "../../../text/phrases.ts";
import type { SessionDetail, TaskView } from "../../views.ts";
import { isErrorReply, useResource } from "../data.ts";
import { Badge, Chips, Loaded, Log, Mark, PanelSection } from "../parts.tsx";
import { Acceptance } from "./acceptance.tsx";
import { Diff } from "./diff.tsx";
import { Panel } from "./panel.tsx";

function Findings({ findings }: Pick<TaskView, "findings">): JSX.Element {
  return (
    <ul class="boxes">
      {findings.map(({ review, severity, confidence, file, line, message, fix }) => (
        <li key={`${review} ${file} ${line} ${message}`}>
          <Badge word={severity} /> <code>{`${file}:${line}`}</code>{" "}
          <small>{`${review}, ${confidence}% sure`}</small>
          <p>{message}</p>
          {fix && <p class="dim">Fix: {fix}</p>}
        </li>
      ))}
    </ul>
  );
}

function Refused({ refused }: Pick<TaskView, "refused">): JSX.Element {
  return (
    <ul class="items">
      {[...new Set(refused.map(({ path }) => path))].map((path) => (
        <li key={path}>
          <Mark shade="bad" />
          <span>
            <code>{path}</code> is outside its paths
          </span>
        </li>
      ))}
    </ul>
  );
}

export function TaskPanel({
  session,
  task,
}: {
  session: SessionDetail;
  task: TaskView;
}): JSX.Element {
  const answer = useResource("task", { session: session.id, task: task.id });
  const detail = answer && !isErrorReply(answer) ? answer : undefined;
  const {
    id,
    agent,
    issue,
    needs,
    attempts,
    brief,
    paths,
    files,
    refused,
    findings,
    reason,
    restore,
  } = task;

  const facts = [
    id,
    agent,
    issue !== null && `issue #${issue}`,
    needs.length > 0 && `needs ${needs.join(", ")}`,
    attempts.length > 1 && count(attempts.length, "attempt"),
  ];

  return (
    <Panel session={session.id} title={task.title} status={task.status} facts={facts}>
      {reason && (
        <div class="notice warn">
          <p class="prose">{reason}</p>
          {restore && (
            <p>
              To get its work back: <code>{restore}</code>
            </p>
          )}
        </div>
      )}
      {(brief || detail?.fullBrief) && (
        <PanelSection title="Brief">
          {brief && <p class="prose">{brief}</p>}
          <Log title="As the agent was given it" excerpt={detail?.fullBrief ?? null} />
        </PanelSection>
      )}
      {paths.length + files.length > 0 && (
        <PanelSection title={paths.length > 0 ? "Paths it may write" : "Files"}>
          <Chips items={paths.length > 0 ? paths : files} />
        </PanelSection>
      )}
      {refused.length > 0 && (
        <PanelSection title="Refused writes">
          <Refused refused={refused} />
        </PanelSection>
      )}
      <Acceptance task={task} detail={detail} />
      {findings.length > 0 && (
        <PanelSection title="Review findings">
          <Findings findings={findings} />
        </PanelSection>
      )}
      {task.kind !== "review" && (
        <PanelSection title="Diff">
          <Loaded answer={answer}>{({ diff }) => <Diff diff={diff} />}</Loaded>
        </PanelSection>
      )}
    </Panel>
  );
}
