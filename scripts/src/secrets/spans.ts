/** A part of a text, as offsets. `end` is exclusive. */
export interface TextSpan {
  start: number;
  end: number;
}

export const SECRET_MASK = "[secret]";

/**
 * Where a global pattern finds a secret. The pattern's group `secret` must end the match. Without
 * such a group, the whole match is the secret.
 */
export function spansMatching(
  text: string,
  pattern: RegExp,
  accept: (secret: string) => boolean = () => true,
): TextSpan[] {
  const spans: TextSpan[] = [];
  for (const match of text.matchAll(pattern)) {
    const secret = match.groups?.secret ?? match[0];
    const end = match.index + match[0].length;
    if (accept(secret)) spans.push({ start: end - secret.length, end });
  }
  return spans;
}

/** The same spans in order, with those that overlap joined. */
export function mergeSpans(spans: readonly TextSpan[]): TextSpan[] {
  const merged: TextSpan[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** Replaces each span with one mask for each of its lines, so that line numbers stay valid. */
export function maskSpans(text: string, spans: readonly TextSpan[], mask = SECRET_MASK): string {
  let masked = "";
  let done = 0;
  for (const { start, end } of mergeSpans(spans)) {
    masked += text.slice(done, start) + text.slice(start, end).replace(/[^\r\n]+/g, mask);
    done = end;
  }
  return masked + text.slice(done);
}
