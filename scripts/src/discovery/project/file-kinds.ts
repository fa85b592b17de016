import { isTestPath } from "../../source/test-files.ts";

const EXTENSIONS = {
  js: "js jsx mjs cjs ts tsx mts cts vue svelte astro",
  python: "py",
  go: "go",
  rust: "rs",
  jvm: "java kt scala groovy",
  csharp: "cs",
  c: "c h cc cpp cxx hpp m mm",
  swift: "swift dart",
  php: "php",
  ruby: "rb",
  elixir: "ex exs",
  shell: "sh bash zsh",
} as const;

export type Language = keyof typeof EXTENSIONS;

/** `sample` is fixtures, examples and benchmarks; `foreign` is vendored or built. Neither is held to the project's bar. */
export type FileRole = "own" | "test" | "sample" | "foreign";

const LANGUAGE_OF = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, list]) =>
    list.split(" ").map((extension) => [extension, language as Language] as const),
  ),
);

const FOREIGN_FOLDER =
  /(?:^|\/)(?:node_modules|bower_components|vendor(?:ed)?|_vendor|third[_-]?party|dist|\.yarn|\.?venv|site-packages|_*generated_*)\//;
const FOREIGN_NAME = /[.-]min\.\w+$|\.(?:map|snap)$|[._](?:pb|pb2|gen|generated)\.\w+$/;
const SAMPLE_FOLDER =
  /(?:^|\/)(?:_*fixtures?_*|test_?data|test-data|__mocks__|(?<!(?:com|org|net)\/)(?:examples?|samples?|demos?)|template-[\w-]+|bench(?:es|marks?)?)\//;
const BINARY =
  /^(?:png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|pdf|zip|gz|tgz|xz|jar|wasm|mp[34]|mov|so|dll|exe)$/;

export function languageOf(extension: string): Language | undefined {
  return LANGUAGE_OF.get(extension);
}

export function roleOfFolder(folder: string): FileRole {
  if (FOREIGN_FOLDER.test(`${folder}/`)) return "foreign";
  if (SAMPLE_FOLDER.test(`${folder}/`)) return "sample";
  return "own";
}

export function roleOf(path: string, folderRole: FileRole): FileRole {
  if (FOREIGN_NAME.test(path)) return "foreign";
  return folderRole === "own" && isTestPath(path) ? "test" : folderRole;
}

export function isBinaryExtension(extension: string): boolean {
  return BINARY.test(extension);
}
