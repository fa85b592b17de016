import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

const kept = new Map<string, string>();

/**
 * State that outlives its component, so that a search is still there when the user comes back from
 * a session.
 */
export function useRemembered(name: string): [value: string, set: (value: string) => void] {
  const [value, setValue] = useState(kept.get(name) ?? "");
  kept.set(name, value);
  return [value, setValue];
}

/** Whether a lower-case text holds every word of a search, as in `sessions list --text`. */
export function matchesSearch(search: string): (text: string) => boolean {
  const words = search.toLowerCase().match(/\S+/g) ?? [];
  return (text) => words.every((word) => text.includes(word));
}

/** A search box that `/` jumps to. */
export function Search({
  label,
  value,
  onSearch,
}: {
  label: string;
  value: string;
  onSearch(text: string): void;
}): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const jump = (event: KeyboardEvent): void => {
      if (event.key !== "/" || event.target === input.current) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener("keydown", jump);
    return () => removeEventListener("keydown", jump);
  }, []);

  return (
    <input
      ref={input}
      type="search"
      aria-label={label}
      placeholder={`${label}  ( / )`}
      value={value}
      onInput={({ currentTarget }) => onSearch(currentTarget.value)}
    />
  );
}
