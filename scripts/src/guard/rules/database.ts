import { isUnresolved } from "../marks.ts";
import { locate } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import { knownText } from "../shell/redirects.ts";
import { type ProgramCall, variable } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";
import { withoutSqlText } from "./sql-text.ts";

const CLIENTS =
  "psql pgcli mysql mysqlsh mariadb mycli sqlite sqlite3 litecli duckdb sqlcmd sqlplus usql clickhouse clickhouse-client cqlsh snowsql trino mongo mongosh redis-cli valkey-cli".split(
    " ",
  );

/** Programs that are a client only under one of these subcommands. Their other arguments are names and messages. */
const TOOLS = "cockroach bq turso wrangler prisma heroku rails manage.py django-admin".split(" ");
const CLIENT_SUBCOMMANDS = /^(sql|query|shell|execute|pg:psql|db(console)?|dbshell)$/;

const DROPS =
  /^(drop|truncate) [^(]|^flush(all|db)( a?sync)?$|\bdrop (table|database|schema) |\.(dropdatabase\(|drop\( ?\)|deletemany\( ?\{ ?\} ?\))/;

/** What `ALTER TABLE` can drop without losing a value. */
const DROPS_COLUMN =
  / drop (?!constraint|default|not null|index|key|primary|foreign|check|identity|expression)/;

function isThrowaway({ name, args, stdin, shell }: ProgramCall): boolean {
  if (
    !/^(sqlite3?|duckdb)$/.test(name) ||
    [stdin ?? "", ...args].some((text) => /^\.open /m.test(text))
  ) {
    return false;
  }

  const [file] = readOptions(args, "-cmd -init -separator -newline -nullvalue -c -s").operands;
  const { root, home } = shell.analysis;
  return (
    file === undefined || file === ":memory:" || isScratchPath(locate(shell.cwd, file), root, home)
  );
}

/** The statements that a call hands to a database, in lower case; none for a program that is no client. */
export function sqlStatementsOf(call: ProgramCall): string[] {
  const { name, args, stdin, shell } = call;
  const isClient =
    CLIENTS.includes(name) ||
    (TOOLS.includes(name) && args.some((arg) => CLIENT_SUBCOMMANDS.test(arg)));
  if (!isClient || isThrowaway(call)) return [];
  if (/^(redis|valkey)/.test(name)) return (stdin ?? "").toLowerCase().split("\n");

  const texts = args.map((arg) => arg.replace(/^(--[\w-]+=|-[ceqQ](?=\w+\s))/, ""));
  return [...texts.map((text) => knownText(text, shell) ?? text), stdin ?? ""]
    .flatMap((text) => withoutSqlText(text, name).split(/;|^[\\.].*|^go$/im))
    .map((statement) => statement.replace(/\s+/g, " ").trim().toLowerCase());
}

export function destroysData(statement: string): boolean {
  if (statement.startsWith("alter table ")) return DROPS_COLUMN.test(statement);
  if (!statement.startsWith("delete from ")) return DROPS.test(statement);
  // What follows the table and cannot be resolved is most likely the condition.
  const afterTable = statement.split(" ").slice(3).join(" ");
  return !/\b(where|limit|using)\b/.test(afterTable) && !isUnresolved(afterTable);
}

/** Rails, Ecto and Laravel keep a database for tests alone, which every run may make anew. */
export function usesTestDatabase({ args, shell }: ProgramCall): boolean {
  const inherited = ["RAILS_ENV", "MIX_ENV"].some((name) => variable(shell, name)?.[0] === "test");
  return inherited || args.some((arg) => /^(RAILS_ENV=test|--env=testing)$/.test(arg));
}
