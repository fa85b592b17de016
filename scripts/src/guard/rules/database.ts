import { locate } from "../paths.ts";
import { knownText } from "../shell/redirects.ts";
import type { Call } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";

const CLIENTS =
  /^(psql|pgcli|mysql|mysqlsh|mariadb|mycli|sqlite3?|litecli|duckdb|sqlcmd|sqlplus|usql|cockroach|clickhouse(-client)?|cqlsh|snowsql|trino|bq|turso|wrangler|prisma|mongo|mongosh|(redis|valkey)-cli)$/;

/** Comments and quoted strings are text, whatever they say. */
const INERT = /--[^\n]*|\/\*.*?(?:\*\/|$)|'[^']*'?|"[^"]*"?/gs;

function withoutText(sql: string): string {
  const generates = sql.includes("\\gexec");
  return sql.replace(INERT, (inert, at: number) => {
    if (!/^["']/.test(inert)) return " ";
    const isExecuted =
      generates || /\bexec(ute)?( immediate| format)? ?\(?$/i.test(sql.slice(Math.max(0, at - 20), at));
    return isExecuted && inert.startsWith("'") ? `;${inert.slice(1, -1)} _ ` : " _ ";
  });
}

function isThrowaway({ name, args, shell }: Call): boolean {
  if (!/^(sqlite3?|duckdb)$/.test(name)) return false;
  const file = args.find((arg) => !arg.startsWith("-"));
  const { root, home } = shell.analysis;
  return file === undefined || file === ":memory:" || isScratchPath(locate(shell.cwd, file), root, home);
}

/** The statements that a call hands to a database, in lower case; none for a program that is no client. */
export function statementsOf(call: Call): string[] {
  const { name, args, stdin, shell } = call;
  const isClient =
    CLIENTS.test(name) || args.some((arg) => /^(dbshell|pg:psql|dbconsole)$/.test(arg) && name !== "echo");
  if (!isClient || isThrowaway(call)) return [];
  if (/^(redis|valkey)/.test(name)) return (stdin ?? "").toLowerCase().split("\n");
  const texts = args.map((arg) => arg.replace(/^(--[\w-]+=|-[ceqQ](?=\w+\s))/, ""));
  return [...texts.map((text) => knownText(text, shell) ?? text), stdin ?? ""]
    .flatMap((text) => withoutText(text).split(/;|^[\\.].*|^go$/im))
    .map((statement) => statement.replace(/\s+/g, " ").trim().toLowerCase());
}

export function destroysData(statement: string): boolean {
  if (statement.startsWith("alter table ")) {
    return / drop (?!constraint|default|not null|index|key|primary|foreign|check|identity|expression)/.test(statement);
  }
  if (statement.startsWith("delete from ")) return !/ (where|limit|using) /.test(statement);
  return /^(drop|truncate) [^(]|^flush(all|db)( a?sync)?$|\bdrop (table|database|schema) |\.(dropdatabase\(|drop\( ?\)|deletemany\( ?\{ ?\} ?\))/.test(
    statement,
  );
}
