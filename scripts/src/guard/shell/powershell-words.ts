import { forwardSlashes } from "../../text/slashes.ts";

export const singleQuoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Leaves variables, and outside single quotes also wildcards, for the POSIX shell to expand. */
export function posixWord(token: string): string {
  if (/^@?'/.test(token)) return singleQuoted(token.replace(/^@?'|'@?$/g, ""));

  const text = forwardSlashes(token.replace(/^@?"|"@$|["'`]/g, ""));
  if (text.toLowerCase() === "$null") return "/dev/null";
  if (/^[$@]\w+$/.test(token)) return `"\${${token.slice(1)}[@]}"`;

  return text
    .split(/(^~|\$(?:env:)?\w+|\*)/i)
    .map((piece, at) =>
      at % 2 === 0 ? piece && singleQuoted(piece) : piece.replace(/^\$(?:env:)?(\w+)$/i, '"$$$1"'),
    )
    .join("");
}

/** The words that stand for an expression in parentheses, where it runs no program. */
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
