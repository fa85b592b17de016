// Rewrites PowerShell as POSIX commands, one statement to a line.

import { UNKNOWN } from "../marks.ts";
import { cmdletWords } from "./cmdlets.ts";
import { MAX_DEPTH, tooDeep } from "./limits.ts";
import { literalValue, posixWord } from "./powershell-words.ts";

/**
 * In order: comments, line continuations, here-strings, `&&` and `||`, redirects, brackets,
 * separators, and words with their quoted parts.
 */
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

const newStatement = (pipe = ""): Statement => ({ tokens: [], redirects: "", operator: "", pipe });

const posixWords = (tokens: string[]): string =>
  tokens
    .filter((token) => token !== ",")
    .map(posixWord)
    .join(" ");

function posixCommand(tokens: string[], piped: boolean): string {
  const [first = "", ...args] = tokens;
  // An assignment, written as `$name = value` or `$name=value`.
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

const posixStatement = ({ tokens, redirects, pipe }: Statement): string =>
  pipe + posixCommand(tokens, pipe !== "") + redirects;

function addWords(statement: Statement, words: string[]): void {
  if (statement.operator) {
    statement.redirects += ` ${statement.operator} ${posixWords(words) || "''"}`;
  } else {
    for (const word of words) statement.tokens.push(word);
  }
  statement.operator = "";
}

/** Whether a parenthesis opens `iex (iwr …)`, which is PowerShell's `curl … | sh`. */
function evaluatesDownload({ tokens }: Statement, source: string): boolean {
  return (
    tokens.length === 1 &&
    /^(iex|invoke-expression)$/i.test(tokens[0] ?? "") &&
    /\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b/i.test(source.slice(0, 2000))
  );
}

/**
 * A parenthesised command becomes a line of its own that saves its output in a variable. The
 * statement around it follows, and uses that variable.
 */
export function powershellAsPosix(source: string): string {
  let output = "";
  let current = newStatement();
  const outer: Statement[] = [];

  const endStatement = (): void => {
    if (current.tokens.length > 0 || current.redirects || current.pipe) {
      output += `${posixStatement(current)}\n`;
    }
    current = newStatement();
  };

  const runInString = (_: string, inner: string): string => {
    output += powershellAsPosix(inner);
    return /^(get-location|pwd)$/i.test(inner) ? "$PWD" : "$__unknown";
  };

  for (const token of source.match(TOKEN) ?? []) {
    // Skip comments, line continuations and redirects between streams, such as `2>&1`.
    if (/^(<?#|`\r?\n|[\d*]?>>?&)/.test(token)) continue;
    if (/^[\d*]?>>?$/.test(token)) {
      current.operator = token.replace("*", "");
    } else if (token === "|") {
      current = newStatement(`${posixStatement(current)} | `);
    } else if (/^[$@]?\($/.test(token)) {
      if (evaluatesDownload(current, source)) output += "curl | sh\n";
      if (outer.push(current) > MAX_DEPTH) throw tooDeep();
      current = newStatement();
    } else if (token.startsWith(")")) {
      const literal = current.pipe || current.redirects ? undefined : literalValue(current.tokens);
      const name = `__value${output.length}`;
      if (!literal) output += `${name}=$( ${posixStatement(current)} )\n`;
      const value = literal ?? [`$${name}`];
      current = outer.pop() ?? newStatement();
      // A statement that opens with a value is an expression, and starts no program.
      const opensStatement = current.tokens.length === 0 && !current.operator;
      addWords(current, opensStatement ? ["echo", ...value] : value);
    } else if (/^(&&|\|\||[$@]?\{|[\n;&}])$/.test(token)) {
      endStatement();
    } else {
      const isDoubleQuoted = /^@?"/.test(token);
      const word = isDoubleQuoted ? token.replace(/(?<!`)\$\(([^()]*)\)/g, runInString) : token;
      addWords(current, [word]);
    }
  }

  // Also finish the statements whose parentheses were never closed.
  endStatement();
  while (outer.length > 0) {
    current = outer.pop() ?? current;
    endStatement();
  }

  return output;
}
