import { posix } from "node:path";

const EXTENSIONS = {
  javascript: "js jsx mjs cjs ts tsx mts cts vue svelte astro",
  python: "py pyi",
  ruby: "rb rake",
  rust: "rs",
  go: "go",
  php: "php",
  "c-like": "c h cc cpp hpp cs java kt kts scala swift dart groovy gradle css scss less",
  "hash-comments": "sh bash zsh yml yaml toml tf ex exs pl r ps1",
  prose: "md mdx markdown rst txt adoc",
} as const;

export type Language = keyof typeof EXTENSIONS;

const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, list]) =>
    list.split(" ").map((end) => [`.${end}`, language as Language]),
  ),
);

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(posix.extname(path).toLowerCase());
}
