import type { JSX } from "preact";
import { count } from "../../../text/phrases.ts";
import type { HistoryView } from "../../views.ts";
import { useResource } from "../data.ts";
import { amount, dollars, percentIfKnown, seconds } from "../format.ts";
import { Empty, Loaded, Tiles } from "../parts.tsx";
import { Chart } from "./chart.tsx";
import { SessionTable } from "./session-table.tsx";

/** The steps that the duration axis may take, in seconds. */
const TIME_STEPS = [
  1,
  2,
  5,
  10,
  15,
  30,
  60,
  120,
  300,
  600,
  900,
  1800,
  ...[1, 2, 6, 12, 24, 120, 1200].map((hours) => hours * 3600),
];

function History({ stats, series, rows, skipped }: HistoryView): JSX.Element {
  const { time, group } = series;

  return (
    <>
      <div class="headline">
        <h1>History</h1>
        <ul class="facts">
          <li>
            {group > 1 ? `Each point is the mean of ${group} sessions` : "Each point is a session"}
          </li>
          {skipped > 0 && <li>{count(skipped, "unreadable line")} skipped</li>}
        </ul>
      </div>

      <Tiles
        tiles={[
          ["Sessions", amount(stats.total)],
          ["Completion", percentIfKnown(stats.completion_rate)],
          ["Carryover", percentIfKnown(stats.carryover_rate)],
          ["Green gates", percentIfKnown(stats.gate_pass_rate), `of ${amount(stats.gate_runs)}`],
          ["Median duration", seconds(stats.duration_seconds.median)],
          ["Known cost", dollars(stats.cost_usd)],
        ]}
      />

      <div class="charts">
        <Chart
          title="Completion"
          time={time}
          values={series.completion}
          format={percentIfKnown}
          top={1}
          steps={[0.25, 0.5]}
          emptyText="No session had a plan."
        />
        <Chart
          title="Duration"
          time={time}
          values={series.duration}
          format={seconds}
          steps={TIME_STEPS}
          emptyText="No session recorded its end."
        />
        <Chart
          title="Cost"
          time={time}
          values={series.cost}
          format={dollars}
          emptyText="Only headless runs record a cost."
        />
      </div>

      <SessionTable rows={rows} types={Object.keys(stats.by_type)} />
    </>
  );
}

export function HistoryPage(): JSX.Element {
  return (
    <Loaded answer={useResource("history")}>
      {(history) =>
        history.rows.length > 0 ? (
          <History {...history} />
        ) : (
          <Empty title="No session has ended here yet">
            <p>
              Each <code>/wavegate:close</code> adds one, with its completion, duration and cost.
            </p>
          </Empty>
        )
      }
    </Loaded>
  );
}
