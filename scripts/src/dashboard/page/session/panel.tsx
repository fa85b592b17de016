import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Badge } from "../parts.tsx";
import { linkTo } from "../route.ts";

interface Props {
  session: string;
  title: string;
  status: string;
  facts: (string | false | null)[];
  children: ComponentChildren;
}

/**
 * The detail of a row of the timeline. It takes the focus, and gives it back to its row on Escape.
 */
export function Panel({ session, title, status, facts, children }: Props): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  const focusRow = (): void => document.querySelector<HTMLElement>(".row[aria-current]")?.focus();
  useEffect(() => {
    const closeOnEscape = ({ key }: KeyboardEvent): void => {
      if (key !== "Escape") return;
      focusRow();
      location.hash = linkTo({ session });
    };

    heading.current?.focus();
    addEventListener("keydown", closeOnEscape);
    return () => removeEventListener("keydown", closeOnEscape);
  }, [session]);

  return (
    <article class="card panel">
      <header>
        <h2 ref={heading} tabIndex={-1}>
          {title} <Badge word={status} />
        </h2>
        <a class="close" href={linkTo({ session })} onClick={focusRow}>
          Close <kbd>Esc</kbd>
        </a>
      </header>
      <ul class="facts">{facts.map((fact) => fact && <li key={fact}>{fact}</li>)}</ul>
      {children}
    </article>
  );
}
