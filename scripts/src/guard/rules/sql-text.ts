const COMMENT = String.raw`--[^\n]*|\/\*.*?(?:\*\/|$)`;
/** Comments, quoted strings and names, and PostgreSQL's dollar-quoted strings. */
const STANDARD_TEXT = new RegExp(
  String.raw`${COMMENT}|'[^']*'?|"[^"]*"?|(?<tag>\$[a-z_]{0,30}\$).*?(?:\k<tag>|$)`,
  "gis",
);
/** MySQL also has `#` comments, backslash escapes and backtick-quoted names. */
const MYSQL_TEXT = new RegExp(
  String.raw`${COMMENT}|#[^\n]*|'(?:\\.|[^'\\])*'?|"(?:\\.|[^"\\])*"?|\x60[^\x60]*\x60?`,
  "gs",
);

const RUNS_STRING = /\bexec(ute)?( immediate| format)? ?\(?$/i;
const RUNS_BLOCK = /\bdo( language \w+)?\s*$/i;

/**
 * Blanks out comments and quoted strings, so that keywords inside them do not match. A string that
 * the SQL executes, through EXECUTE, a DO block or psql's `\gexec`, is kept as a statement.
 */
export function withoutSqlText(sql: string, client: string, inBlock = false): string {
  const runsResults = sql.includes("\\gexec");
  let code = "";
  let done = 0;

  const textPattern = /^(my|maria)/.test(client) ? MYSQL_TEXT : STANDARD_TEXT;
  for (const { 0: text, index, groups } of sql.matchAll(textPattern)) {
    const before = sql.slice(Math.max(0, index - 30), index);
    const quote = groups?.tag ?? text.charAt(0);
    const inner = text.slice(quote.length, -quote.length);
    code += sql.slice(done, index);
    done = index + text.length;

    if (/^[-/#]/.test(quote)) {
      code += " ";
    } else if (groups?.tag && !inBlock && RUNS_BLOCK.test(before)) {
      code += `;${withoutSqlText(inner, client, true)};`;
    } else if (/^['$]/.test(quote) && (runsResults || RUNS_STRING.test(before))) {
      code += `;${inner} _ `;
    } else {
      code += " _ ";
    }
  }

  return code + sql.slice(done);
}
