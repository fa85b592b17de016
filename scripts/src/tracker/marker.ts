import { createHash } from "node:crypto";

const MARKER_LINE = /^[ \t]*<!-- (?:wavegate|task-hash): [\w-]+ -->[ \t]*\r?$\n?/gm;

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/**
 * An HTML comment that goes into what a write creates. If the reply is lost, a retry finds the
 * marker and does not make the write twice.
 */
export function markerFor(key: string): string {
  return `<!-- wavegate: ${shortHash(key)} -->`;
}

export function taskHashMarker(hash: string): string {
  return `<!-- task-hash: ${hash} -->`;
}

export function hasMarker(body: string, marker: string): boolean {
  return body.includes(marker) && body.split("\n").some((line) => line.trim() === marker);
}

export function withoutMarkers(body: string): string {
  return body.replace(MARKER_LINE, "").trimEnd();
}

/**
 * Appends markers to a body. Any that the body quotes are dropped, or it would be mistaken for the
 * write that it quotes.
 */
export function withMarkers(body: string, markers: string[]): string {
  return [withoutMarkers(body), markers.join("\n")].filter(Boolean).join("\n\n");
}
