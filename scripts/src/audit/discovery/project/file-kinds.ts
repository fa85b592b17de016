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
export type Role = "own" | "test" | "sample" | "foreign";

const LANGUAGE_OF = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, list]) =>
    list.split(" ").map((extension) => [extension, language as Language] as const),
  ),
);

const FOREIGN =
  /(?:^|\/)(?:node_modules|bower_components|vendor(?:ed)?|_vendor|third[_-]?party|dist|\.yarn|\.?venv|site-packages|_*generated_*)\/|[.-]min\.\w+$|\.(?:map|snap)$|[._](?:pb|pb2|gen|generated)\.\w+$/;
const SAMPLE =
  /(?:^|\/)(?:_*fixtures?_*|test_?data|test-data|__mocks__|(?<!(?:com|org|net)\/)(?:examples?|samples?|demos?)|template-[\w-]+|bench(?:es|marks?)?)\//;
const TEST =
  /(?:^|\/)(?:tests?|specs?|__tests__|e2e|cypress|[\w.]+\.Tests?)\/|[._-](?:test|spec|cy|test-d|tst)\.\w+$|(?:^|\/)(?:test_[^/]*\.py|conftest\.py|tests?\.\w+)$|\wTests?\.(?:java|kt|cs|php|swift|scala)$/;
const BINARY = /^(?:png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|pdf|zip|gz|tgz|xz|jar|wasm|mp[34]|mov|so|dll|exe)$/;

export function languageOf(extension: string): Language | undefined {
  return LANGUAGE_OF.get(extension);
}

export function roleOf(path: string): Role {
  if (FOREIGN.test(path)) return "foreign";
  if (SAMPLE.test(path)) return "sample";
  return TEST.test(path) ? "test" : "own";
}

export function isBinaryExtension(extension: string): boolean {
  return BINARY.test(extension);
}

/** Written by a tool: it says so at the top, names a source map, or is minified. */
export function looksGenerated(text: string): boolean {
  if (/@generated|\bDO NOT EDIT\b|(?:[Aa]uto-?|[Aa]utomatically )generated/.test(text.slice(0, 400))) return true;
  if (text.includes("\n//# sourceMappingURL=", text.length - 200)) return true;
  return text.length > 2000 && text.lastIndexOf("\n", 2000) < 200 && !text.slice(2000, 4000).includes("\n");
}
