const COMMENT = String.raw`--[^\n]*|\/\*.*?(?:\*\/|$)`;
const STANDARD_TEXT = new RegExp(
  String.raw`${COMMENT}|'[^']*'?|"[^"]*"?|(?<tag>\$[a-z_]{0,30}\$).*?(?:\k<tag>|$)`,
  "gis",
);
const MYSQL_TEXT = new RegExp(
  String.raw`${COMMENT}|#[^\n]*|'(?:\\.|[^'\\])*'?|"(?:\\.|[^"\\])*"?|\x60[^\x60]*\x60?`,
  "gs",
);

const RUNS_STRING = /\bexec(ute)?( immediate| format)? ?\(?$/i;
const RUNS_BLOCK = /\bdo( language \w+)?\s*$/i;

/** Comments and quoted strings are text, whatever they say, unless the SQL goes on to run them. */
export function withoutSqlText(sql: string, client: string, inBlock = false): string {
  const runsResults = sql.includes("\\gexec");
  let code = "";
  let done = 0;

  for (const { 0: text, index, groups } of sql.matchAll(
    /^(my|maria)/.test(client) ? MYSQL_TEXT : STANDARD_TEXT,
  )) {
    const before = sql.slice(Math.max(0, index - 30), index);
    const quote = groups?.tag ?? text.charAt(0);
    const inner = text.slice(quote.length, -quote.length);
    code += sql.slice(done, index);
    done = index + text.length;

    if (/^[-/#]/.test(quote)) {
      code += " ";
    } else if (groups?.tag && !inBlock && RUNS_BLOCK.test(before)) {
      code += `;${withoutSqlText(inner, client, true)};`;
    } else {
      code +=
        /^['$]/.test(quote) && (runsResults || RUNS_STRING.test(before)) ? `;${inner} _ ` : " _ ";
    }
  }

  return code + sql.slice(done);
}
