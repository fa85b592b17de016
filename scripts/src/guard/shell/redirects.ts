import { DOWNLOADED, UNKNOWN } from "../marks.ts";
import { locate } from "../paths.ts";
import { expandParts, expandText, expandWord } from "./expand.ts";
import { type Shell, spendBudget } from "./state.ts";
import type { Redirection } from "./syntax.ts";

/** The text of a file, if an earlier part of the same command wrote it. */
export function knownText(word: string, shell: Shell): string | undefined {
  const text = shell.analysis.files.get(locate(shell.cwd, word));
  spendBudget(shell, text?.length ?? 0);
  return text;
}

export function rememberText(word: string, text: string, appends: boolean, shell: Shell): void {
  const path = locate(shell.cwd, word);
  if (path.startsWith("/dev/")) return;
  const earlier = appends ? (shell.analysis.files.get(path) ?? "") : "";
  // Once saved, a download can be reviewed before it is run, so it is only unknown text.
  shell.analysis.files.set(path, earlier + text.replaceAll(DOWNLOADED, UNKNOWN));
}

function hereDocText(
  { body, delimiter }: Extract<Redirection, { type: "HereDoc" }>,
  shell: Shell,
): string {
  const { parts, text } = body;
  spendBudget(shell, text.length);
  if (parts) return expandParts(parts, shell);
  return delimiter?.quoted ? text : text.replace(/\\([$`\\])/g, "$1");
}

/** `2>&1` and `>&-` copy or close a file descriptor, and open no file. */
function writesFile(operator: string, target: string): boolean {
  return operator.includes(">") && !(operator === ">&" && /^(\d+-?|-)$/.test(target));
}

/** Runs `work` with its input redirected. Returns its output, or "" if that goes to a file. */
export function withRedirects(
  redirects: readonly Redirection[],
  shell: Shell,
  stdin: string | undefined,
  work: (stdin: string | undefined) => string,
): string {
  let input = stdin;
  let stdoutFile: { target: string; appends: boolean } | undefined;

  for (const redirect of redirects) {
    if (redirect.type === "HereDoc") {
      input = hereDocText(redirect, shell);
      continue;
    }

    if (!redirect.target) continue;
    if (redirect.type === "HereString") {
      input = `${expandText(redirect.target, shell)}\n`;
      continue;
    }

    const { operator, descriptor } = redirect;
    for (const target of expandWord(redirect.target, shell)) {
      if (operator === "<") input = knownText(target, shell) ?? UNKNOWN;
      if (!writesFile(operator, target)) continue;

      const appends = operator.endsWith(">>") || operator === "<>";
      shell.analysis.observer.redirect(target, appends, shell);

      const isStdout =
        !descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1);
      if (isStdout) stdoutFile = { target, appends };
    }
  }

  const output = work(input);
  if (!stdoutFile) return output;

  rememberText(stdoutFile.target, output, stdoutFile.appends, shell);
  return "";
}
