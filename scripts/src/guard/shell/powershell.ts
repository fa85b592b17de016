// Rewrites PowerShell as POSIX commands, one statement to a line.

import { UNKNOWN } from "../marks.ts";
import { cmdletWords } from "./cmdlets.ts";
import { MAX_DEPTH, tooDeep } from "./limits.ts";
import { literalValue, posixWord } from "./powershell-words.ts";

const TOKEN =
  /<#.*?(?:#>|$)|#[^\n]*|`\r?\n|@'.*?(?:\n'@|$)|@".*?(?:\n"@|$)|&&|\|\||[\d*]?>>?(?:&\d)?|[$@]?[({]|\)[.\w]*|[\n;|&},]|(?:'[^']*'?|"(?:`.|[^"`])*"?|`.|[^\s;|&(){},>'"`])+/gs;

/** A statement as far as it has been read. */
interface Statement {
  tokens: string[];
  redirects: string;
  /** A redirect that still lacks its file. */
  operator: string;
  /** The earlier stages of its pipeline, already rewritten. */
  pipe: string;
}

const begun = (pipe = ""): Statement => ({ tokens: [], redirects: "", operator: "", pipe });

const posixWords = (tokens: string[]): string =>
  tokens.flatMap((token) => (token === "," ? [] : posixWord(token))).join(" ");

function command(tokens: string[], piped: boolean): string {
  const [first = "", ...args] = tokens;
  const [, name, attached] = /^\$(?:env:)?(\w+)(?:=(.*))?$/is.exec(first) ?? [];
  if (name && (attached !== undefined || args[0] === "=")) {
    const value = (attached === undefined ? args.slice(1) : [attached, ...args]).filter(Boolean);
    if (!value.every((token) => /^["'$\d,]/.test(token))) {
      return `${name}=$(${posixWords(value)})${UNKNOWN}`;
    }
    return value.length === 1 ? `${name}=${posixWords(value)}` : `${name}=(${posixWords(value)})`;
  }
  if (/^["']/.test(first) && (args.length === 0 || args[0] === ",")) {
    return `echo ${posixWords(tokens)}`;
  }

  return (cmdletWords(first, args, piped)?.join(" ") ?? posixWords(tokens)) || ":";
}

const rewritten = ({ tokens, redirects, pipe }: Statement): string =>
  pipe + command(tokens, pipe !== "") + redirects;

function add(statement: Statement, words: string[]): void {
  if (statement.operator) {
    statement.redirects += ` ${statement.operator} ${posixWords(words) || "''"}`;
  } else {
    for (const word of words) statement.tokens.push(word);
  }
  statement.operator = "";
}

/** What parentheses hold runs first, and the statement around them goes on with their value. */
export function powershellAsPosix(source: string): string {
  let output = "";
  let current = begun();
  const outer: Statement[] = [];

  const end = (): void => {
    if (current.tokens.length > 0 || current.redirects || current.pipe) {
      output += `${rewritten(current)}\n`;
    }
    current = begun();
  };

  const runInString = (_: string, inner: string): string => {
    output += powershellAsPosix(inner);
    return /^(get-location|pwd)$/i.test(inner) ? "$PWD" : "$__unknown";
  };

  for (const token of source.match(TOKEN) ?? []) {
    if (/^(<?#|`\r?\n|[\d*]?>>?&)/.test(token)) continue;
    if (/^[\d*]?>>?$/.test(token)) {
      current.operator = token.replace("*", "");
    } else if (token === "|") {
      current = begun(`${rewritten(current)} | `);
    } else if (/^[$@]?\($/.test(token)) {
      // `iex (iwr …)` is the pipe written the other way round.
      const evaluates =
        current.tokens.length === 1 && /^(iex|invoke-expression)$/i.test(current.tokens[0] ?? "");
      if (
        evaluates &&
        /\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b/i.test(
          source.slice(0, 2000),
        )
      ) {
        output += "curl | sh\n";
      }

      if (outer.push(current) > MAX_DEPTH) throw tooDeep();
      current = begun();
    } else if (token.startsWith(")")) {
      const literal = current.pipe || current.redirects ? undefined : literalValue(current.tokens);
      const name = `__value${output.length}`;
      if (!literal) output += `${name}=$( ${rewritten(current)} )\n`;
      const value = literal ?? [`$${name}`];
      current = outer.pop() ?? begun();
      // A statement that opens with a value is an expression, and starts no program.
      add(current, current.tokens.length === 0 && !current.operator ? ["echo", ...value] : value);
    } else if (/^(&&|\|\||[$@]?\{|[\n;&}])$/.test(token)) {
      end();
    } else {
      add(current, [
        /^@?"/.test(token) ? token.replace(/(?<!`)\$\(([^()]*)\)/g, runInString) : token,
      ]);
    }
  }

  for (end(); outer.length > 0; end()) current = outer.pop() ?? current;
  return output;
}
