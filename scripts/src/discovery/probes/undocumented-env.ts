import type { Language } from "../../source/languages.ts";
import { groupBy, productCode } from "../project/open-project.ts";
import { findingAt, NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const NAME = "([A-Z][A-Z0-9_]{2,})";
/** Matches a variable's name after `opening`, unless the variable is being assigned to. */
const read = (opening: string): RegExp =>
  new RegExp(String.raw`(?:${opening})\s*["']?${NAME}\b(?!["']?\]?\s*=[^=])`, "g");
const GETENV = read(String.raw`getenv\(\s*["']`);
const READS: Partial<Record<Language, RegExp>> = {
  javascript: read(
    String.raw`\.env(?<=(?:process|import\.meta|Bun|Deno)\.env)(?:\??\.|\[["']|\.get\(["'])`,
  ),
  python: read(String.raw`(?:environ\[|environ\.get\(|getenv\()\s*["']`),
  go: read(String.raw`os\.(?:Getenv|LookupEnv)\("`),
  rust: read(String.raw`env::var(?:_os)?\("`),
  ruby: read(String.raw`ENV(?:\[|\.fetch\()["']`),
  php: read(String.raw`(?:\b(?:get)?env\(|\$_ENV\[)["']`),
  csharp: read(String.raw`GetEnvironmentVariable\("`),
  elixir: read(String.raw`System\.(?:get_env|fetch_env!?)\("`),
  jvm: GETENV,
  c: GETENV,
};
/** Set by the system, a toolchain or a CI service, so not the project's to document. */
const AMBIENT =
  /^(?:PATH(?:EXT)?|HOME(?:DRIVE|PATH)?|USER(?:NAME|PROFILE)?|LOGNAME|HOSTNAME|PWD|SHELL|COMSPEC|SYSTEMROOT|WINDIR|(?:LOCAL)?APPDATA|PROGRAM\w+|TE?MP(?:DIR)?|TERM\w*|COLORTERM|COLUMNS|LINES|LANG|TZ|EDITOR|VISUAL|PAGER|DISPLAY|CI|DEBUG|DEV|PROD|MODE|SSR|BASE_URL|OUT_DIR|TARGET|VITEST|VIRTUAL_ENV|TMUX\w*|MSYSTEM|(?:NO|FORCE)_COLOR|CLICOLOR\w*|(?:HTTPS?|NO|ALL)_PROXY|(?:NODE|NPM|LC|XDG|CARGO|GIT|GITHUB|RUNNER|CI|JEST|SSH|WSL|VERCEL|COMP|TS_NODE|CLAUDE|CODEX)_\w+|PYTHON\w+|GO(?:PATH|ROOT|OS|ARCH))$/;
const DOCUMENT =
  /\.(?:mdx?|rst|adoc|txt|[1-8])$|^README|env.*\.(?:example|sample|template|dist|defaults|schema)|(?:example|sample)\.env$/i;

/** A committed file that gives a variable its value shows every reader that it exists. */
const SETS_VARIABLES = /^\.env(?:rc|\..*)?$|\.env$|^(?:docker-)?compose.*\.ya?ml$/;

export const undocumentedEnv: Probe = {
  name: "undocumented-env",
  scopes: ["infra"],
  run({ project }) {
    if (productCode(project).length === 0) return NO_CODE;

    const reads = productCode(project).flatMap((file) => {
      const pattern = file.language && READS[file.language];
      return (pattern ? file.find(pattern, "code") : []).map(({ 1: name = "", index }) => ({
        file,
        name,
        index,
      }));
    });

    const byName = groupBy(
      reads.filter(({ name }) => !AMBIENT.test(name)),
      ({ name }) => name,
    );
    if (byName.size === 0) return { findings: [] };

    const documents = project.files.filter(
      (file) =>
        file.role !== "foreign" &&
        (DOCUMENT.test(file.name) || (file.tracked && SETS_VARIABLES.test(file.name))),
    );
    const documented = new Set(
      documents.flatMap(({ text }) => text.match(/\b[A-Z][A-Z0-9_]{2,}\b/g) ?? []),
    );

    const findings: RawFinding[] = [];
    for (const [name, [first]] of byName) {
      if (!first || documented.has(name)) continue;

      const finding = findingAt(first.file, first.index, {
        rule: "undocumented-variable",
        key: name,
        title: `${name} is read but documented nowhere`,
        severity: /KEY|SECRET|TOKEN|PASSWORD|_URL$/.test(name) ? "medium" : "low",
        confidence: 75,
        fix: "Add it to .env.example or the README, with what it is for.",
      });
      findings.push({ ...finding, anywhere: true });
    }

    return { findings };
  },
};
