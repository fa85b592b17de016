import { forwardSlashes } from "../../text/slashes.ts";

export const singleQuoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * Quotes a PowerShell token for a POSIX shell. Unless the token is single-quoted, its variables,
 * wildcards and leading `~` are left for the shell to expand.
 */
export function posixWord(token: string): string {
  if (/^@?'/.test(token)) return singleQuoted(token.replace(/^@?'|'@?$/g, ""));

  const text = forwardSlashes(token.replace(/^@?"|"@$|["'`]/g, ""));
  if (text.toLowerCase() === "$null") return "/dev/null";
  if (/^[$@]\w+$/.test(token)) return `"\${${token.slice(1)}[@]}"`;

  // The odd-numbered pieces are the captured separators, which are the parts to expand.
  return text
    .split(/(^~|\$(?:env:)?\w+|\*)/i)
    .map((piece, at) => {
      if (at % 2 === 1) return piece.replace(/^\$(?:env:)?(\w+)$/i, '"$$$1"');
      return piece === "" ? "" : singleQuoted(piece);
    })
    .join("");
}

/** The value of a parenthesised expression. Undefined if it takes a program to work it out. */
export function literalValue(tokens: string[]): string[] | undefined {
  if (tokens.length === 0) return [];

  const [first = "", ...rest] = tokens.filter((token) => token !== ",");
  if (/^(get-location|pwd)$/i.test(first)) return ["$PWD"];
  if (/^join-path$/i.test(first)) {
    const parts = rest.filter((part) => !part.startsWith("-"));
    return [`"${parts.map((part) => part.replace(/["']/g, "")).join("/")}"`];
  }

  return [first, ...rest].every((token) => /^["'$]/.test(token)) ? [first, ...rest] : undefined;
}
