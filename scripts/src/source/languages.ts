import { posix } from "node:path";

const PROGRAMMING_LANGUAGES = {
  javascript: "js jsx mjs cjs ts tsx mts cts vue svelte astro",
  python: "py pyi",
  ruby: "rb rake",
  rust: "rs",
  go: "go",
  php: "php",
  jvm: "java kt kts scala groovy gradle",
  csharp: "cs",
  c: "c h cc cpp cxx hpp m mm",
  swift: "swift dart",
  elixir: "ex exs",
  shell: "sh bash zsh",
};

/** Of these, Wavegate knows only how comments and strings are written. */
const OTHER_LANGUAGES = {
  stylesheet: "css scss less",
  "hash-comments": "yml yaml toml tf pl r ps1",
  prose: "md mdx markdown rst txt adoc",
};

const TYPE_STUB_OR_BUILD_SCRIPT = /\.(?:pyi|rake|kts|gradle)$/i;

export type ProgrammingLanguage = keyof typeof PROGRAMMING_LANGUAGES;
export type Language = ProgrammingLanguage | keyof typeof OTHER_LANGUAGES;

const BY_EXTENSION = new Map<string, Language>();
for (const [language, list] of Object.entries({ ...PROGRAMMING_LANGUAGES, ...OTHER_LANGUAGES })) {
  for (const extension of list.split(" ")) BY_EXTENSION.set(`.${extension}`, language as Language);
}

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(posix.extname(path).toLowerCase());
}

/** The language of a program's source file. Undefined for config, docs, stubs and build scripts. */
export function programLanguageOf(path: string): ProgrammingLanguage | undefined {
  const language = languageOf(path);
  if (!language || language in OTHER_LANGUAGES) return undefined;
  return TYPE_STUB_OR_BUILD_SCRIPT.test(path) ? undefined : (language as ProgrammingLanguage);
}
