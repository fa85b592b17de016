import { createHash } from "node:crypto";

const MARKER_LINE = /^[ \t]*<!-- (?:wavegate|task-hash): [\w-]+ -->[ \t]*\r?$\n?/gm;

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** The hidden line by which a write is recognised when its reply was lost. */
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

/** Markers that the text quotes are dropped, or it would pass for the write that it quotes. */
export function withMarkers(body: string, markers: string[]): string {
  return [withoutMarkers(body), markers.join("\n")].filter(Boolean).join("\n\n");
}
