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

/**
 * Programs that act as a database client only under one of `CLIENT_SUBCOMMANDS`. Otherwise their
 * arguments are names and messages, not SQL.
 */
const TOOLS = "cockroach bq turso wrangler prisma heroku rails manage.py django-admin".split(" ");
const CLIENT_SUBCOMMANDS = /^(sql|query|shell|execute|pg:psql|db(console)?|dbshell)$/;

/** SQL's DROP and TRUNCATE, Redis's FLUSHALL and FLUSHDB, and their MongoDB equivalents. */
const DROPS =
  /^(drop|truncate) [^(]|^flush(all|db)( a?sync)?$|\bdrop (table|database|schema) |\.(dropdatabase\(|drop\( ?\)|deletemany\( ?\{ ?\} ?\))/;

/** A DROP inside `ALTER TABLE`, except of things that hold no data, such as a constraint. */
const DROPS_COLUMN =
  / drop (?!constraint|default|not null|index|key|primary|foreign|check|identity|expression)/;

/** Whether SQLite or DuckDB works on a database in memory or in a temp folder. */
function usesScratchDatabase({ name, args, stdin, shell }: ProgramCall): boolean {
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

/** The statements that a call sends to a database, in lower case. Empty if it is not a client. */
export function sqlStatementsOf(call: ProgramCall): string[] {
  const { name, args, stdin, shell } = call;
  const isClient =
    CLIENTS.includes(name) ||
    (TOOLS.includes(name) && args.some((arg) => CLIENT_SUBCOMMANDS.test(arg)));
  if (!isClient || usesScratchDatabase(call)) return [];
  if (/^(redis|valkey)/.test(name)) return (stdin ?? "").toLowerCase().split("\n");

  // Strip an attached option, as in `--command=DROP …` or `-cDROP …`.
  const texts = args.map((arg) => arg.replace(/^(--[\w-]+=|-[ceqQ](?=\w+\s))/, ""));
  return [...texts.map((text) => knownText(text, shell) ?? text), stdin ?? ""]
    .flatMap((text) => withoutSqlText(text, name).split(/;|^[\\.].*|^go$/im))
    .map((statement) => statement.replace(/\s+/g, " ").trim().toLowerCase());
}

export function destroysData(statement: string): boolean {
  if (statement.startsWith("alter table ")) return DROPS_COLUMN.test(statement);
  if (!statement.startsWith("delete from ")) return DROPS.test(statement);
  // Unresolved text after the table's name is most likely a WHERE clause.
  const afterTable = statement.split(" ").slice(3).join(" ");
  return !/\b(where|limit|using)\b/.test(afterTable) && !isUnresolved(afterTable);
}

/** Many frameworks keep a separate test database, which is safe to reset. */
export function usesTestDatabase({ name, args, shell }: ProgramCall): boolean {
  // Other tools for Node take their database from a URL, whatever NODE_ENV says.
  const variables = ["RAILS_ENV", "MIX_ENV", "APP_ENV"];
  if (/^(knex|sequelize)/.test(name)) variables.push("NODE_ENV");

  const inherited = variables.some((each) => /^test(ing)?$/.test(variable(shell, each)?.[0] ?? ""));
  return inherited || /(^| )(RAILS_ENV=|--env[= ])test(ing)?( |$)/.test(args.join(" "));
}
