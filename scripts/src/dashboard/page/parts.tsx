import type { ComponentChildren, JSX } from "preact";
import type { Tone } from "../../session/steps/narrate.ts";
import type { ErrorReply, FileExcerpt } from "../views.ts";
import { isErrorReply } from "./data.ts";

/** The colour of a status, which is also its CSS class. */
export type Shade = Tone | "busy";
type Children = { children: ComponentChildren };

const SHADES: [Shade, string[]][] = [
  ["good", ["passed", "pass", "closed", "met", "ready", "proved"]],
  ["bad", ["failed", "fail", "unmet", "critical", "high"]],
  [
    "warn",
    [
      "blocked",
      "carried",
      "unfinished",
      "saved",
      "stopped",
      "paused",
      "abandoned",
      "medium",
      "needs-work",
      "none",
    ],
  ],
  [
    "busy",
    ["offered", "running", "reported", "suspect", "checking", "active", "planning", "closing"],
  ],
];
const MARKS: Record<Shade, string> = { good: "✓", bad: "✕", warn: "!", busy: "●", plain: "·" };

export const shadeOf = (word: string): Shade =>
  SHADES.find(([, words]) => words.includes(word))?.[0] ?? "plain";

export const Badge = ({ word }: { word: string }): JSX.Element => (
  <span class={`badge ${shadeOf(word)}`}>{word}</span>
);

/** A sign beside the colour, for those who cannot tell the colours apart. */
export const Mark = ({ shade }: { shade: Shade }): JSX.Element => (
  <span class={`mark ${shade}`} aria-hidden="true">
    {MARKS[shade]}
  </span>
);

export function Tiles({
  tiles,
}: {
  tiles: [label: string, value: string, aside?: string][];
}): JSX.Element {
  return (
    <dl class="tiles">
      {tiles.map(([label, value, aside]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            {value} {aside && <small>{aside}</small>}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function PanelSection({ title, children }: Children & { title: string }): JSX.Element {
  return (
    <section class="section">
      <h3>{title}</h3>
      {children}
    </section>
  );
}

export function Chips({ items }: { items: string[] }): JSX.Element {
  return (
    <ul class="chips">
      {items.map((item) => (
        <li key={item}>{item}</li>
      ))}
    </ul>
  );
}

export function Log({
  title,
  excerpt,
  open,
}: {
  title: string;
  excerpt: FileExcerpt | null;
  open?: boolean;
}): JSX.Element | null {
  if (!excerpt?.text.trim()) return null;
  return (
    <details class="log" open={open}>
      <summary>{excerpt.clipped ? `${title} (its end)` : title}</summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and Safari lets only a focused box scroll by keyboard */}
      <pre tabIndex={0}>{excerpt.text}</pre>
    </details>
  );
}

export function Empty({ title, children }: Children & { title: string }): JSX.Element {
  return (
    <div class="card empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Shows an answer once it is there, or why there is none. */
export function Loaded<T extends object>(props: {
  answer: T | ErrorReply | undefined;
  children: (data: T) => JSX.Element;
}): JSX.Element {
  const { answer, children } = props;
  if (!answer) return <p class="loading">Loading…</p>;
  if (!isErrorReply(answer)) return children(answer);

  return (
    <div class="notice warn" role="alert">
      <strong>{answer.error.message}</strong>
      <p>{answer.error.hint}</p>
    </div>
  );
}
