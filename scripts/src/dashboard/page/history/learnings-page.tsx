import type { JSX } from "preact";
import type { ResourceTypes } from "../../views.ts";
import { useResource } from "../data.ts";
import { dateTime, percentIfKnown } from "../format.ts";
import { Badge, Chips, Empty, Loaded } from "../parts.tsx";
import { linkTo } from "../route.ts";
import { matchesSearch, Search, useRemembered } from "./search.tsx";

type Learnings = ResourceTypes["learnings"];

function Learning({ learning }: { learning: Learnings[number] }): JSX.Element {
  const {
    type,
    subject,
    insight,
    evidence,
    confidence,
    standing,
    paths,
    source_session,
    expires_at,
  } = learning;
  return (
    <li class="card learning">
      <h2>
        {subject} <Badge word={type} /> {standing !== "active" && <Badge word={standing} />}
      </h2>
      <p class="prose">{insight}</p>
      {evidence && <p class="dim prose">{evidence}</p>}
      {paths && <Chips items={paths} />}
      <ul class="facts">
        <li>
          <meter value={confidence} aria-label="Confidence" /> {percentIfKnown(confidence)}{" "}
          confidence
        </li>
        <li>until {dateTime(expires_at)}</li>
        {source_session && (
          <li>
            <a href={linkTo({ session: source_session })}>its session</a>
          </li>
        )}
      </ul>
    </li>
  );
}

function List({ learnings }: { learnings: Learnings }): JSX.Element {
  const [search, setSearch] = useRemembered("learnings");
  const matches = matchesSearch(search);
  const found = learnings.filter(({ type, subject, insight, evidence }) =>
    matches([type, subject, insight, evidence].join(" ").toLowerCase()),
  );

  return (
    <>
      <div class="headline">
        <h1>Learnings</h1>
      </div>
      <div class="filters">
        <Search label="Search the learnings" value={search} onSearch={setSearch} />
        <output>{`${found.length} of ${learnings.length}`}</output>
      </div>
      <ul class="learnings">
        {found.map((learning) => (
          <Learning key={learning.id} learning={learning} />
        ))}
      </ul>
    </>
  );
}

export function LearningsPage(): JSX.Element {
  return (
    <Loaded answer={useResource("learnings")}>
      {(learnings) =>
        learnings.length > 0 ? (
          <List learnings={learnings} />
        ) : (
          <Empty title="Nothing has been learnt here yet">
            <p>
              Learnings come from what repeats across sessions. After a few, run{" "}
              <code>wavegate evolve analyze</code>.
            </p>
          </Empty>
        )
      }
    </Loaded>
  );
}
