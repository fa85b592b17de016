import { lastName } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";

const remoteNames = (args: string[]): string[] =>
  args.filter((arg) => /^https?:/.test(arg)).map(lastName);

const inFolder = ([folder]: string[], files: string[]): string[] =>
  files.map((file) => (folder && file !== "-" ? `${folder}/${file}` : file));

function outputArguments({ name, args, shell }: ProgramCall): string[] {
  const after = (...flags: string[]): string[] =>
    args.filter((_, at) => flags.includes(args[at - 1] ?? ""));
  switch (name) {
    case "dd":
      return args.filter((arg) => arg.startsWith("of=")).map((arg) => arg.slice(3));
    case "curl": {
      const { has, values } = readOptions(
        args,
        "-o --output --output-dir -H -d -X -u -A -F -w -b -c -e -m -T",
      );
      const files = [
        ...values("-o", "--output"),
        ...(has("-O", "--remote-name") ? remoteNames(args) : []),
      ];

      return inFolder(values("--output-dir"), files);
    }
    case "wget": {
      const { has, values } = readOptions(args, "-O --output-document -P --directory-prefix");
      if (has("-O", "--output-document", "--spider")) return values("-O", "--output-document");
      return inFolder(values("-P", "--directory-prefix"), remoteNames(args));
    }
    case "sort":
    case "gpg":
    case "sops":
    case "age":
      return readOptions(args, "-o --output -k -t -r").values("-o", "--output");
    case "vercel":
      return args[0] === "env" && args[1] === "pull"
        ? [readOptions(args, "--environment").operands[2] ?? ".env.local"]
        : [];
    case "gcloud":
      return args.includes("keys") ? after("create") : [];
    case "aws":
      return args[0] === "configure" && args[1] === "set" && /key|token/.test(args[2] ?? "")
        ? [`${shell.analysis.home}/.aws/credentials`]
        : [];
    case "openssl":
      return after("-out", "-keyout");
    case "ssh-keygen": {
      const { has, values } = readOptions(args, "-f -t -b -C -N -P -E -F -R -m");
      return has("-l", "-y", "-F", "-R", "-e") ? [] : values("-f");
    }
    case "zip": {
      const [archive = "-"] = readOptions(args, "-P -b -n").operands;
      return args.includes("-sf") ? [] : [archive];
    }
    default:
      return [];
  }
}

/** The files that a program is told to put its output in. */
export function namedOutputs(call: ProgramCall): string[] {
  return call.args.length === 0 ? [] : outputArguments(call).filter((file) => file !== "-");
}
