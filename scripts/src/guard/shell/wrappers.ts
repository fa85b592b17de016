import { UNKNOWN } from "../marks.ts";
import { locate } from "../paths.ts";
import { readLeadingOptions } from "./options.ts";
import { type ProgramCall, type RunWords, subshell } from "./state.ts";

/** A program, such as `sudo` or `npx`, whose arguments are another command. */
interface Wrapper {
  /** Its options that take a value. */
  valued?: string;
  /** How many of its own operands, such as a duration, come before the command. */
  skips?: number;
  /** Options whose value is the folder to run in. */
  folder?: string[];
  /** Options whose value is shell source. */
  source?: string[];
  /** The program follows `--`, whatever stands before it. */
  dashes?: true;
  /** The program that it always runs. */
  program?: string;
}

const PLAIN: Wrapper = {};
const AFTER_DASHES: Wrapper = { dashes: true };
const NPX: Wrapper = { valued: "-p --package -c --call -w --workspace", source: ["-c", "--call"] };
const UV: Wrapper = {
  valued: "--with --from --python -p --project --group --extra --env-file --package",
};
const CONDA: Wrapper = { valued: "-n --name -p --prefix" };

const WRAPPERS: Record<string, Wrapper> = {
  env: {
    valued: "-u --unset -C --chdir -S --split-string",
    folder: ["-C", "--chdir"],
    source: ["-S", "--split-string"],
  },
  sudo: { valued: "-u --user -g --group -p -C -h -D --chdir -R -T -U", folder: ["-D", "--chdir"] },
  doas: { valued: "-u -C" },
  time: { valued: "-f --format -o --output" },
  timeout: { valued: "-s --signal -k --kill-after", skips: 1 },
  gtimeout: { valued: "-s --signal -k --kill-after", skips: 1 },
  nice: { valued: "-n --adjustment" },
  ionice: { valued: "-c -n" },
  stdbuf: { valued: "-i -o -e" },
  taskset: { skips: 1 },
  flock: { valued: "-w --timeout -E", skips: 1 },
  caffeinate: { valued: "-t -w" },
  strace: { valued: "-e -o -p -s" },
  sshpass: { valued: "-p -f" },
  exec: { valued: "-a" },
  wsl: { valued: "-d --distribution -u --user" },
  nohup: PLAIN,
  setsid: PLAIN,
  command: PLAIN,
  builtin: PLAIN,
  noglob: PLAIN,
  busybox: PLAIN,
  chronic: PLAIN,
  unbuffer: PLAIN,
  winpty: PLAIN,
  shx: PLAIN,
  corepack: PLAIN,
  "xvfb-run": { valued: "-s -n" },
  "cross-env": PLAIN,
  dotenv: { valued: "-e -f -v -c" },
  npx: NPX,
  pnpx: NPX,
  bunx: NPX,
  uvx: UV,
  "npm exec": NPX,
  "npm x": NPX,
  "pnpm exec": NPX,
  "pnpm dlx": NPX,
  "yarn exec": NPX,
  "yarn dlx": NPX,
  "bun x": NPX,
  "uv run": UV,
  "pipx run": PLAIN,
  "poetry run": PLAIN,
  "pipenv run": PLAIN,
  "pdm run": PLAIN,
  "conda run": CONDA,
  "mamba run": CONDA,
  "bundle exec": PLAIN,
  "sail artisan": { program: "artisan" },
  "sail php": { program: "php" },
  "cargo sqlx": { program: "sqlx" },
  "direnv exec": { skips: 1 },
  "railway run": PLAIN,
  "heroku run": { valued: "-a --app" },
  "mise exec": AFTER_DASHES,
  "aws-vault exec": AFTER_DASHES,
  "op run": AFTER_DASHES,
  "doppler run": AFTER_DASHES,
  "dotenvx run": AFTER_DASHES,
  "infisical run": AFTER_DASHES,
};

/**
 * Tools that package managers run by bare name. Any other name is a script or a subcommand, such as
 * `pnpm rm`.
 */
const PACKAGE_TOOLS =
  "wavegate rimraf del-cli shx dotenv cross-env prisma typeorm sequelize sequelize-cli drizzle-kit knex mikro-orm dbmate supabase cdk sls sst".split(
    " ",
  );

function findWrapper({
  name,
  args,
}: ProgramCall): { wrapper: Wrapper; rest: string[]; folder?: string } | undefined {
  if (Object.hasOwn(WRAPPERS, name)) return { wrapper: WRAPPERS[name] ?? PLAIN, rest: args };

  const before = readLeadingOptions(args, "-F --filter -w --workspace -C --dir --cwd --prefix");
  const [verb = "", ...rest] = before.operands;
  const folder = before.values("-C", "--dir", "--cwd", "--prefix")[0];
  const wrapper = WRAPPERS[`${name} ${verb}`];
  if (wrapper) return { wrapper, rest, folder };

  const tool = verb === "run" ? rest : before.operands;
  const runsTool =
    ["npm", "pnpm", "yarn", "bun"].includes(name) && PACKAGE_TOOLS.includes(tool[0] ?? "");
  return runsTool ? { wrapper: PLAIN, rest: tool, folder } : undefined;
}

/** Simulates the command that a wrapper runs. Undefined if the call is not to a wrapper. */
export function runWrapper(call: ProgramCall, run: RunWords): string | undefined {
  const { name, shell, stdin } = call;
  const found = findWrapper(call);
  if (!found) return undefined;

  const { valued, skips = 0, folder = [], source = [], dashes } = found.wrapper;
  const options = readLeadingOptions(
    dashes ? found.rest.slice(found.rest.indexOf("--")) : found.rest,
    valued,
  );
  if (name === "command" && options.has("-v", "-V")) return `${options.operands[0] ?? UNKNOWN}\n`;

  const cwd = options.values(...folder)[0] ?? found.folder;
  const isBuiltin = name === "command" || name === "builtin";
  const inner = isBuiltin
    ? shell
    : subshell(shell, { cwd: cwd ? locate(shell.cwd, cwd) : shell.cwd });

  // Leading `NAME=value` words set variables, as after `env` or `sudo`.
  let start = skips;
  for (const word of options.operands.slice(skips)) {
    const [, key, value = ""] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (key === undefined && word !== "-") break;
    if (key) inner.variables.set(key, [value]);
    start++;
  }

  const { program } = found.wrapper;
  const words = program ? [program, ...found.rest] : options.operands.slice(start);
  const script = name === "flock" && words[0] === "-c" ? words[1] : options.values(...source)[0];
  if (script !== undefined) return shell.analysis.runSource(script, inner, stdin);
  return run(name === "npm" && words[1] === "--" ? words.toSpliced(1, 1) : words, inner, stdin);
}
