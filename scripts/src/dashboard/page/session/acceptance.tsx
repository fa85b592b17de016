import type { JSX } from "preact";
import { elapsed } from "../../../text/duration.ts";
import type { TaskDetail, TaskView } from "../../views.ts";
import { clock } from "../format.ts";
import { Log, Mark, PanelSection, type Shade, shadeOf } from "../parts.tsx";
import { Screens } from "./screens.tsx";

interface Line {
  at: string;
  shade: Shade;
  body: JSX.Element;
}

const LEVELS = {
  proved: "Proved: it fails on the code from before.",
  held: "Held: it passes on the code from before too.",
  due: "Not yet tried on the code from before.",
};

function claimLines({ attempts }: TaskView): Line[] {
  return attempts.flatMap(({ to, claim }) => {
    if (!to || !claim) return [];

    const body = (
      <>
        The agent reports <strong>{claim.status}</strong>
        {claim.note && <q>{claim.note}</q>}
      </>
    );

    return { at: to, shade: claim.status === "done" ? "plain" : "warn", body };
  });
}

function runLines(runs: TaskDetail["runs"]): Line[] {
  return runs.flatMap(({ at, atClose, results }) =>
    results.map(
      ({ run, passed, output, log, durationMs, evidence, untried, flaky, screens }): Line => {
        const [ending = "", ...tail] = output.split("\n");
        const body = (
          <>
            <code>{run}</code> {passed ? "passes" : "fails"}
            {atClose && " at close"}{" "}
            <small>{`${ending}, ${elapsed(durationMs)}${flaky ? ", flaky" : ""}`}</small>
            {passed && evidence && (
              <small>. {untried ? `Held. ${untried}` : LEVELS[evidence]}</small>
            )}
            <Screens screens={screens} />
            <Log
              title="Output"
              excerpt={log ?? { text: tail.join("\n"), clipped: true }}
              open={!passed}
            />
          </>
        );

        return { at, shade: passed ? "good" : "bad", body };
      },
    ),
  );
}

function Statement({ says, met, evidence }: TaskView["statements"][number]): JSX.Element {
  const verdict = met ? "met" : "unmet";
  return (
    <li>
      <Mark shade={met === null ? "plain" : shadeOf(verdict)} />
      <div>
        {says} <small>{met === null ? "not judged" : `judged ${verdict} by a reviewer`}</small>
        {evidence && <q>{evidence}</q>}
      </div>
    </li>
  );
}

/**
 * The agent's reports and the acceptance runs in order of time, then the commands that have not
 * run, then the criteria that a reviewer judges.
 */
export function Acceptance({
  task,
  detail,
}: {
  task: TaskView;
  detail: TaskDetail | undefined;
}): JSX.Element | null {
  const runs = detail?.runs ?? [];
  const lines = [...claimLines(task), ...runLines(runs)].sort((a, b) => a.at.localeCompare(b.at));
  const unrun = runs.length > 0 ? [] : task.commands;
  if (lines.length + unrun.length + task.statements.length === 0) return null;

  return (
    <PanelSection title="Acceptance">
      <ol class="items">
        {lines.map(({ at, shade, body }, index) => (
          <li key={index}>
            <Mark shade={shade} />
            <div>{body}</div>
            <time dateTime={at}>{clock(at)}</time>
          </li>
        ))}
        {unrun.map((command) => (
          <li key={command}>
            <Mark shade="plain" />
            <div>
              <code>{command}</code> {detail && <small>not run</small>}
            </div>
          </li>
        ))}
        {task.statements.map((statement) => (
          <Statement key={statement.says} {...statement} />
        ))}
      </ol>
      <Log title="The agent's report" excerpt={detail?.report ?? null} />
    </PanelSection>
  );
}
