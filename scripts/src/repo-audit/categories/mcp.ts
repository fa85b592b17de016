import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type ParseError, parse as parseJsonc } from "jsonc-parser";
import type { ProjectFile } from "../../discovery/project/project-file.ts";
import { findProgram } from "../../process/find-program.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, objectAt } from "../../store/json-values.ts";
import { notApplicable, type RepoCategory, requireNone } from "../check.ts";

const CONFIG_FILES = [".mcp.json", ".cursor/mcp.json", ".vscode/mcp.json"];
const NAMES_CREDENTIAL = /token|secret|password|api[-_]?key|authorization/i;

interface Server extends JsonObject {
  /** The file and the server's name. */
  label: string;
}

/** Undefined where the file cannot be read as its client would. Only VS Code allows comments. */
function serversIn({ path, text }: ProjectFile): Server[] | undefined {
  const errors: ParseError[] = [];
  const lenient = path.startsWith(".vscode/");
  const data = parseJsonc(text, errors, {
    allowTrailingComma: lenient,
    disallowComments: !lenient,
  });
  if (errors.length > 0 || !isObject(data)) return undefined;

  const servers = objectAt(data.mcpServers ?? data.servers ?? data);
  return Object.keys(servers).map((name) => ({
    ...objectAt(servers, name),
    label: `${path}: ${name}`,
  }));
}

function cannotStart(root: string, { label, command, url, args }: Server): string[] {
  if (typeof command !== "string") return url ? [] : [`${label} has neither a command nor a url`];
  if (!command.includes("$") && !findProgram(command, root)) {
    return [`${label} runs ${command}, which is not installed`];
  }

  const scripts = listOf(args)
    .map(String)
    .filter((arg) => /^[^$@-][^$:]*\.(?:[cm]?[jt]s|py|sh)$/.test(arg));
  return scripts
    .filter((script) => !existsSync(resolve(root, script)))
    .map((script) => `${label} runs ${script}, which does not exist`);
}

/** Credentials given by value. A `$VARIABLE`, a `<placeholder>` or the path of a file is none. */
function writtenCredentials(server: Server): string[] {
  return Object.entries({ ...objectAt(server, "env"), ...objectAt(server, "headers") })
    .filter(
      ([name, value]) =>
        NAMES_CREDENTIAL.test(name) &&
        !/_(?:FILE|PATH|URL)$/.test(name) &&
        /^[^$<]{8,}$/.test(String(value)),
    )
    .map(([name]) => `${server.label} has a value for ${name}`);
}

function unpinned({ label, command, args }: Server): string[] {
  if (!/^(?:npx|bunx|uvx)$/.test(String(command))) return [];
  const name =
    listOf(args)
      .map(String)
      .find((arg) => !arg.startsWith("-")) ?? "";
  return /.(?:@|==)v?\d/.test(name) ? [] : [`${label} runs whatever version is newest`];
}

export const mcp: RepoCategory = {
  name: "MCP",
  checks({ project }) {
    const files = CONFIG_FILES.map((path) => project.byPath.get(path)).filter(
      (file) => file !== undefined,
    );
    if (files.length === 0) return [notApplicable("MCP servers", "The project configures none.")];

    const servers = files.flatMap((file) => serversIn(file) ?? []);
    const unreadable = files.filter((file) => !serversIn(file)).map(({ path }) => path);
    const valid = requireNone("The MCP configuration is valid JSON", unreadable, {
      status: "fail",
      fix: "Fix its syntax.",
    });
    if (servers.length === 0) return [valid];

    const unencrypted = servers.filter(({ url }) =>
      /^http:\/\/(?!localhost\b|127\.|\[::1\]|\$)/.test(String(url)),
    );

    return [
      valid,
      requireNone(
        "Each server's program is there",
        servers.flatMap((server) => cannotStart(project.root, server)),
        { status: "fail", fix: "Install it, or correct the entry." },
      ),
      requireNone("No credential is written in it", servers.flatMap(writtenCredentials), {
        status: "fail",
        fix: "Revoke it, and write ${NAME} to take it from the environment.",
      }),
      requireNone(
        "Remote servers use HTTPS",
        unencrypted.map(({ label }) => label),
        { status: "warn", fix: "Use its https address." },
      ),
      requireNone("Servers that are downloaded have a fixed version", servers.flatMap(unpinned), {
        status: "warn",
        fix: "Add @ and a version to the package's name.",
      }),
    ];
  },
};
