// Rewrites PowerShell (and the little of cmd that agents use) as the POSIX commands that do the same.
import { UNKNOWN } from "./marks.ts";

const TOKEN =
  /<#.*?(?:#>|$)|#[^\n]*|`\r?\n|@'.*?(?:\n'@|$)|@".*?(?:\n"@|$)|&&|\|\||[\d*]?>>?(?:&\d)?|[$@]?[({]|[\n;|&)},]|(?:'[^']*'?|"(?:`.|[^"`])*"?|`.|[^\s;|&(){},>'"`])+/gs;

const CMDLETS: [names: RegExp, program: string][] = [
  [/^(remove-item|ri|rm|del|erase|rd|rmdir)$/, "rm"],
  [/^(set-content|add-content|clear-content|out-file|tee-object|sc|ac)$/, "tee"],
  [/^(copy-item|cpi|copy|cp)$/, "cp"],
  [/^(move-item|rename-item|mi|move|ren|mv)$/, "mv"],
  [/^(new-item|ni)$/, "touch"],
  [/^(set-location|sl|chdir|push-location)$/, "cd"],
  [/^(invoke-webrequest|invoke-restmethod|iwr|irm)$/, "curl"],
  [/^(invoke-expression|iex)$/, "eval"],
  [/^(write-output|write-host)$/, "echo"],
  [/^(get-childitem|gci|dir|ls)$/, "find"],
];

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Leaves variables, and outside single quotes also wildcards, for the POSIX shell to expand. */
function posixWord(token: string): string {
  if (/^@?'/.test(token)) return quoted(token.replace(/^@?'|'@?$/g, ""));
  const text = token.replace(/^@?"|"@$|["'`]/g, "").replaceAll("\\", "/");
  if (text.toLowerCase() === "$null") return "/dev/null";
  return text
    .split(/(^~|\$(?:env:)?\w+|\*)/i)
    .map((piece, at) => (at % 2 === 0 ? piece && quoted(piece) : piece.replace(/^\$(?:env:)?(\w+)$/i, '"$$$1"')))
    .join("");
}

function cmdletWords(program: string, args: string[], piped: boolean): string[] {
  const named = (parameter: RegExp): string[] => args.filter((_, at) => parameter.test(args[at - 1] ?? ""));
  const takesValue = /^-(value|encoding|erroraction|ea|itemtype|type|filter|include|exclude|dest\w*|newname)$/i;
  const paths = args
    .filter((arg, at) => !/^(-|\/\w$)/.test(arg) && !takesValue.test(args[at - 1] ?? ""))
    .map(posixWord);
  const recursive = args.some((arg) => /^(-r(ec\w*|f)?|-fr|\/s)$/i.test(arg));
  if (args.some((arg) => /^-whatif$/i.test(arg))) return [":"];
  switch (program) {
    case "rm":
      return [...(piped && paths.length === 0 ? ["xargs"] : []), "rm", recursive ? "-r" : "-f", ...paths];
    case "tee":
      return ["tee", ...paths.slice(0, 1)];
    case "touch":
      return [/^d/i.test(named(/^-(item)?type$/i)[0] ?? "") ? "mkdir" : "touch", ...paths];
    case "eval":
      return piped ? ["sh"] : ["eval", ...paths];
    case "find": {
      const names = named(/^-(filter|include)$/i).flatMap((name) => ["-name", quoted(name.replace(/["']/g, ""))]);
      return ["find", ...paths.slice(0, 1), ...(recursive ? [] : ["-maxdepth", "1"]), ...names];
    }
    default:
      return [program, ...paths, ...named(/^-(dest\w*|newname)$/i).map(posixWord)];
  }
}

function statement(tokens: string[], piped: boolean): string {
  const [first = "", ...args] = tokens;
  const [, name, attached] = /^\$(?:env:)?(\w+)(?:=(.*))?$/is.exec(first) ?? [];
  if (name && (attached !== undefined || args[0] === "=")) {
    const value = (attached === undefined ? args.slice(1) : [attached, ...args]).filter(Boolean);
    const isLiteral = value.length === 1 && /^["'$\d]/.test(value[0] ?? "");
    return isLiteral
      ? `${name}=${posixWord(value[0] ?? "")}`
      : `${name}=$(${value.map(posixWord).join(" ")})${UNKNOWN}`;
  }
  if (/^["']/.test(first) && args.length === 0) return `echo ${posixWord(first)}`;
  const program = CMDLETS.find(([names]) => names.test(first.toLowerCase()))?.[1];
  return (program ? cmdletWords(program, args, piped) : tokens.map(posixWord)).join(" ") || ":";
}

export function powershellAsPosix(source: string): string {
  let output = "";
  let tokens: string[] = [];
  let redirects = "";
  let operator = "";
  let piped = false;
  for (const token of [...(source.match(TOKEN) ?? []), ";"]) {
    if (/^(<?#|`\r?\n|,$|[\d*]?>>?&)/.test(token)) continue;
    if (/^[\d*]?>>?$/.test(token)) operator = token.replace("*", "");
    else if (/^(&&|\|\||[$@]?[({]|[\n;|&)}])$/.test(token)) {
      // `iex (iwr …)` is the pipe written the other way round.
      const evaluates = token.endsWith("(") && /^(iex|invoke-expression)$/i.test(tokens.join(" "));
      if (
        evaluates &&
        /\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b/i.test(source.slice(0, 2000))
      ) {
        output += "curl | sh\n";
      } else if (tokens.length > 0 || redirects || token === "|" || piped) {
        output += `${statement(tokens, piped)}${redirects}${token === "|" ? " | " : "\n"}`;
      }
      [tokens, redirects, operator, piped] = [[], "", "", token === "|"];
    } else if (operator) [redirects, operator] = [`${redirects} ${operator} ${posixWord(token) || "''"}`, ""];
    else tokens.push(token);
  }
  return output;
}
