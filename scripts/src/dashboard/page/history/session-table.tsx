import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { HistoryRow } from "../../views.ts";
import { amount, dateTime, dollars, percentIfKnown, seconds } from "../format.ts";
import { Badge } from "../parts.tsx";
import { linkTo } from "../route.ts";
import { matchesSearch, Search, useRemembered } from "./search.tsx";

const PAGE = 50;

function Choice(props: {
  label: string;
  options: string[];
  value: string;
  onChoose(value: string): void;
}): JSX.Element {
  const { label, options, value, onChoose } = props;
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChoose(currentTarget.value)}
    >
      <option value="">Any {label.toLowerCase()}</option>
      {options.map((option) => (
        <option key={option} value={option}>
          {option}
        </option>
      ))}
    </select>
  );
}

function Row({ row }: { row: HistoryRow }): JSX.Element {
  return (
    <tr>
      <td class="goal">
        <a href={linkTo({ session: row.session_id })}>{row.goal || row.session_id}</a>
      </td>
      <td>{dateTime(row.started_at)}</td>
      <td class="wide type">{row.session_type}</td>
      <td class="wide">
        <Badge word={row.outcome} />
      </td>
      <td class="figure">{percentIfKnown(row.completion_rate)}</td>
      <td class="figure wide">{seconds(row.duration_seconds || null)}</td>
      <td class="figure wide">{dollars(row.cost_usd)}</td>
    </tr>
  );
}

/** Every session is searched; only a page of them is drawn. */
export function SessionTable({
  rows,
  types,
}: {
  rows: HistoryRow[];
  types: string[];
}): JSX.Element {
  const [search, setSearch] = useRemembered("sessions");
  const [type, setType] = useRemembered("type");
  const [outcome, setOutcome] = useRemembered("outcome");
  const [shown, setShown] = useState(PAGE);
  const found = useMemo(() => {
    const matches = matchesSearch(search);
    return rows.filter(
      (row) =>
        (!type || row.session_type === type) &&
        (!outcome || row.outcome === outcome) &&
        matches(row.words),
    );
  }, [rows, search, type, outcome]);

  return (
    <section class="card">
      <div class="filters">
        <Search
          label="Search goals, tasks, files and branches"
          value={search}
          onSearch={setSearch}
        />
        <Choice label="Type" options={types} value={type} onChoose={setType} />
        <Choice
          label="Outcome"
          options={["closed", "abandoned"]}
          value={outcome}
          onChoose={setOutcome}
        />
        <output>{`${amount(found.length)} of ${amount(rows.length)}`}</output>
      </div>
      <table class="sessions">
        <thead>
          <tr>
            <th>Goal</th>
            <th>Started</th>
            <th class="wide">Type</th>
            <th class="wide">Outcome</th>
            <th class="figure">Done</th>
            <th class="figure wide">Duration</th>
            <th class="figure wide">Cost</th>
          </tr>
        </thead>
        <tbody>
          {found.slice(0, shown).map((row) => (
            <Row key={row.session_id} row={row} />
          ))}
        </tbody>
      </table>
      {found.length === 0 && <p class="dim">No session fits. Try fewer words.</p>}
      {found.length > shown && (
        <button type="button" class="more" onClick={() => setShown(shown + 2 * PAGE)}>
          Show more
        </button>
      )}
    </section>
  );
}
