/**
 * Splits at spaces outside quotes. Not a shell parser, since documentation holds `<id>` and
 * `[--flag]` too.
 */
export function splitWords(line: string): string[] {
  return line.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/g) ?? [];
}

export function unquote(word: string): string {
  return word.replace(/\\(.)|["']/g, (_, escaped: string | undefined) => escaped ?? "");
}
