import type { JSX } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { dateTime } from "../format.ts";
import { ThemeContext } from "../theme.ts";

const HEIGHT = 170;
const HOUR = 3600;
const DAY = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });
const MONTH = new Intl.DateTimeFormat(undefined, { month: "short", year: "numeric" });
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });

interface Props {
  title: string;
  time: number[];
  values: (number | null)[];
  format(value: number | null | undefined): string;
  /** The top of the scale, where it is fixed. */
  top?: number;
  /** The steps that the scale may take. */
  steps?: number[];
  /** Shown where no session has a value. */
  emptyText: string;
}

/** The format for the time axis, given the seconds between its ticks. */
function tickFormat(step: number): Intl.DateTimeFormat {
  if (step < 24 * HOUR) return TIME;
  return step < 28 * 24 * HOUR ? DAY : MONTH;
}

function optionsFor(
  box: HTMLElement,
  { format, top, steps, time }: Props,
  onPoint: (at: number | null) => void,
): uPlot.Options {
  // A canvas cannot use CSS variables, so history.css puts the theme's colours into properties of
  // the box, and they are read back here.
  const {
    color,
    borderTopColor: faint,
    caretColor: accent,
    outlineColor: fill,
    fontFamily,
  } = getComputedStyle(box);

  const axis = { stroke: color, font: `11px ${fontFamily}`, ticks: { show: false } };

  const dates: uPlot.Axis.Values = (_, ticks, __, ___, step) =>
    ticks.map((tick) => tickFormat(step).format(tick * 1000));

  const margin = time[0] === time.at(-1) ? HOUR : 0;
  return {
    width: box.clientWidth,
    height: HEIGHT,
    padding: [10, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { range: () => [(time[0] ?? 0) - margin, (time.at(-1) ?? 0) + margin] },
      y: { range: (_, __, most) => [0, top ?? (most * 1.1 || 1)] },
    },
    axes: [
      { ...axis, size: 28, space: 80, grid: { show: false }, values: dates },
      {
        ...axis,
        size: 58,
        incrs: steps,
        grid: { stroke: faint, width: 1 },
        values: (_, ticks) => ticks.map(format),
      },
    ],
    series: [
      {},
      {
        stroke: accent,
        fill,
        width: 2,
        spanGaps: true,
        points: { size: 6, fill: accent, space: 14 },
      },
    ],
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)] },
  };
}

export function Chart(props: Props): JSX.Element {
  const { title, time, values, format, emptyText } = props;
  const box = useRef<HTMLDivElement>(null);
  const theme = useContext(ThemeContext);
  const [pointed, setPointed] = useState<number | null>(null);
  const last = values.findLastIndex((value) => value !== null);
  useEffect(() => {
    const element = box.current;
    if (!element) return undefined;

    const plot = new uPlot(optionsFor(element, props, setPointed), [time, values], element);
    const resizing = new ResizeObserver(() =>
      plot.setSize({ width: element.clientWidth, height: HEIGHT }),
    );
    resizing.observe(element);

    return () => {
      resizing.disconnect();
      plot.destroy();
    };
  }, [time, values, theme]);

  const at = pointed ?? last;
  return (
    <figure class="card chart">
      <figcaption>
        <h2>{title}</h2>
        {last >= 0 && (
          <span>
            <strong>{format(values[at])}</strong>{" "}
            <small>{dateTime(new Date((time[at] ?? 0) * 1000).toISOString())}</small>
          </span>
        )}
      </figcaption>
      {last >= 0 ? (
        <div
          class="plot"
          ref={box}
          role="img"
          aria-label={`${title} over time. The table has the figures.`}
        />
      ) : (
        <p class="dim">{emptyText}</p>
      )}
    </figure>
  );
}
