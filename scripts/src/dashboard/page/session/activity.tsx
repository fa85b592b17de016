import type { JSX } from "preact";
import type { SessionDetail } from "../../views.ts";
import { clock } from "../format.ts";
import { Mark, PanelSection } from "../parts.tsx";
import { linkTo } from "../route.ts";

/** What is shown while no row is picked. A running session has its latest news on top. */
export function ActivityList({ session }: { session: SessionDetail }): JSX.Element {
  const { id, happenings, carryover, notes, source, endedAt, say } = session;
  const numbered = [...happenings.entries()];

  return (
    <article class="card panel">
      <h2>{endedAt ? "What happened" : "What is happening"}</h2>
      {source === "record" && (
        <p class="dim">
          The journal of this session is not in this clone, so this is what its record holds.
        </p>
      )}
      {endedAt && [say, ...notes].map((text) => <p key={text}>{text}</p>)}

      {carryover.length > 0 && (
        <PanelSection title="Carried over">
          <ul class="items">
            {carryover.map(({ task, title, issue }) => (
              <li key={task}>
                <Mark shade="warn" />
                <span>
                  <a href={linkTo({ session: id, task })}>{title || task}</a>{" "}
                  {issue !== null && <small>issue #{issue}</small>}
                </span>
              </li>
            ))}
          </ul>
        </PanelSection>
      )}

      {happenings.length > 0 && (
        <PanelSection title="Journal">
          <ol class="items journal">
            {(endedAt ? numbered : numbered.reverse()).map(([index, { at, tone, task, text }]) => (
              <li key={index}>
                <time dateTime={at}>{clock(at)}</time>
                <Mark shade={tone} />
                <span>
                  {task && <a href={linkTo({ session: id, task })}>{task}</a>} {text}
                </span>
              </li>
            ))}
          </ol>
        </PanelSection>
      )}
    </article>
  );
}
