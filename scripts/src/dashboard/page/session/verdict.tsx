import type { JSX } from "preact";
import type { SessionDetail } from "../../views.ts";
import { Badge, PanelSection } from "../parts.tsx";

export function VerdictCard({
  session: { verdict },
}: {
  session: SessionDetail;
}): JSX.Element | null {
  if (!verdict) return null;

  const { reasons, criteria, measures } = verdict;
  return (
    <section class="card verdict">
      <h2>
        Verdict <Badge word={verdict.verdict} />
      </h2>
      {reasons.length > 0 && <p class="dim">{reasons.join(" ")}</p>}
      {criteria.length > 0 && (
        <PanelSection title="Evidence">
          <ul class="items">
            {criteria.map(({ task, criterion, evidence }, index) => (
              <li key={index}>
                <Badge word={evidence} /> <span>{criterion}</span> <small>{task}</small>
              </li>
            ))}
          </ul>
        </PanelSection>
      )}
      {measures.length > 0 && (
        <PanelSection title="Measures">
          <ul class="items">
            {measures.map(({ name, status, blocking, says }) => (
              <li key={name}>
                <Badge word={status} /> <strong>{name}</strong> <span>{says}</span>
                {!blocking && <small>does not block</small>}
              </li>
            ))}
          </ul>
        </PanelSection>
      )}
    </section>
  );
}
