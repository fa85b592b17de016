// Translates the common PowerShell cmdlets, and the few cmd.exe commands that agents use, into
// equivalent POSIX commands.
import { posixWord, singleQuoted } from "./powershell-words.ts";

const CMDLETS: [names: RegExp, program: string][] = [
  [/^(remove-item|ri|rm|del|erase|rd|rmdir)$/, "rm"],
  [/^(set-content|add-content|clear-content|out-file|tee-object|sc|ac)$/, "tee"],
  [/^(rename-item|rni|ren)$/, "rename"],
  [/^(start-process|saps|start)$/, "start"],
  [/^(copy-item|cpi|copy|cp)$/, "cp"],
  [/^(move-item|mi|move|mv)$/, "mv"],
  [/^(new-item|ni)$/, "touch"],
  [/^(set-location|sl|chdir|push-location)$/, "cd"],
  [/^(invoke-webrequest|invoke-restmethod|iwr|irm)$/, "curl"],
  [/^(invoke-expression|iex)$/, "eval"],
  [/^(write-output|write-host)$/, "echo"],
  [/^(get-childitem|gci|dir|ls)$/, "find"],
];

interface Parameters {
  /** The positional values and those of `-Path`, as POSIX words. */
  paths: string[];
  named(parameter: RegExp): string[];
}

function readParameters(args: string[]): Parameters {
  const takesValue =
    /^-(value|encoding|erroraction|ea|itemtype|type|filter|include|exclude|dest\w*|(new)?name|variable|outfile|arg\w*|work\w*|window\w*)$/i;
  const found: [owner: string, value: string][] = [];
  let owner = "";

  for (const [at, arg] of args.entries()) {
    // The items of a comma-separated list all belong to the same parameter.
    if (args[at - 1] !== "," && arg !== ",") {
      owner = takesValue.test(args[at - 1] ?? "") ? (args[at - 1] ?? "") : "";
    }
    if (!/^(-|\/\w$|,$)/.test(arg)) found.push([owner, arg]);
  }

  const named = (parameter: RegExp): string[] =>
    found.filter(([name]) => parameter.test(name)).map(([, value]) => value);
  return { paths: named(/^$/).map(posixWord), named };
}

/** The POSIX command for a cmdlet. Undefined if the name is not a known cmdlet. */
export function cmdletWords(name: string, args: string[], piped: boolean): string[] | undefined {
  const program = CMDLETS.find(([names]) => names.test(name.toLowerCase()))?.[1];
  if (!program) return undefined;
  if (args.some((arg) => /^-whatif$/i.test(arg))) return [":"];

  const { paths, named } = readParameters(args);
  const words = (parameter: RegExp): string[] => named(parameter).map(posixWord);
  const recursive = args.some((arg) => /^(-r(ec\w*|f)?|-fr|\/s)$/i.test(arg));

  switch (program) {
    case "rm":
      return [
        ...(piped && paths.length === 0 ? ["xargs"] : []),
        "rm",
        recursive ? "-r" : "-f",
        ...paths,
      ];
    case "tee": {
      const appends = [name, ...args].some((word) => /^(add-content|ac|-append)$/i.test(word));
      return ["tee", ...(appends ? ["-a"] : []), ...paths.slice(0, 1)];
    }
    case "touch": {
      const [leaf] = words(/^-name$/i);
      const made = leaf ? [`${paths[0] ?? "."}/${leaf}`] : paths;
      const isDirectory = /^["']?d/i.test(named(/^-(item)?type$/i)[0] ?? "");
      return [isDirectory ? "mkdir" : "touch", ...made];
    }
    case "rename": {
      const [path, leaf] = [...paths, ...words(/^-newname$/i)];
      return leaf ? [`mv ${path} "$(dirname ${path})/$(basename ${leaf})"`] : [":"];
    }
    case "start":
      return ["eval", ...paths, ...words(/^-arg/i)];
    case "curl":
      return ["curl", ...paths, ...words(/^-outfile$/i).map((file) => `-o ${file}`)];
    case "eval":
      return piped ? ["sh"] : ["eval", ...paths];
    case "find": {
      const names = named(/^-(filter|include)$/i).flatMap((glob) => [
        "-name",
        singleQuoted(glob.replace(/["']/g, "")),
      ]);
      return ["find", ...paths.slice(0, 1), ...(recursive ? [] : ["-maxdepth", "1"]), ...names];
    }
    default:
      return [program, ...paths, ...words(/^-dest/i)];
  }
}
