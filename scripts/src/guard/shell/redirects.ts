import { DOWNLOADED, UNKNOWN } from "../marks.ts";
import { locate } from "../paths.ts";
import { expandParts, expandText, expandWord } from "./expand.ts";
import { type Shell, spend } from "./state.ts";
import type { Redirection } from "./syntax.ts";

/** The text of a file, where this same command wrote it. */
export function knownText(word: string, shell: Shell): string | undefined {
  const text = shell.analysis.files.get(locate(shell.cwd, word));
  spend(shell, text?.length ?? 0);
  return text;
}

export function rememberText(word: string, text: string, appends: boolean, shell: Shell): void {
  const path = locate(shell.cwd, word);
  if (path.startsWith("/dev/")) return;
  const earlier = appends ? (shell.analysis.files.get(path) ?? "") : "";
  // A saved download is a file like any other: it can be read before it is run.
  shell.analysis.files.set(path, earlier + text.replaceAll(DOWNLOADED, UNKNOWN));
}

/** Runs `work` with the input that the redirects give it, and returns the output that they leave. */
export function withRedirects(
  redirects: readonly Redirection[],
  shell: Shell,
  stdin: string | undefined,
  work: (stdin: string | undefined) => string,
): string {
  let input = stdin;
  let saved: { target: string; appends: boolean } | undefined;
  for (const redirect of redirects) {
    if (redirect.type === "HereDoc") {
      const { parts, text } = redirect.body;
      spend(shell, text.length);
      if (parts) input = expandParts(parts, shell);
      else input = redirect.delimiter?.quoted ? text : text.replace(/\\([$`\\])/g, "$1");
    } else if (!redirect.target) {
    } else if (redirect.type === "HereString") {
      input = `${expandText(redirect.target, shell)}\n`;
    } else {
      const { operator, descriptor } = redirect;
      for (const target of expandWord(redirect.target, shell)) {
        if (operator === "<") input = knownText(target, shell) ?? UNKNOWN;
        if (!operator.includes(">") || (operator === ">&" && /^(\d+-?|-)$/.test(target))) continue;
        const appends = operator.endsWith(">>") || operator === "<>";
        shell.analysis.observer.redirect(target, appends, shell);
        if (!descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1)) {
          saved = { target, appends };
        }
      }
    }
  }

  const output = work(input);
  if (!saved) return output;

  rememberText(saved.target, output, saved.appends, shell);
  return "";
}
