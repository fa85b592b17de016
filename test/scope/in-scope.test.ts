import fc from "fast-check";
import picomatch from "picomatch";
import { expect, test } from "vitest";
import { compileScope } from "../../scripts/src/scope/compile-scope.ts";
import { coversFolder, mayHoldScopedPath, scopeMatcher } from "../../scripts/src/scope/in-scope.ts";
import { withLockfiles } from "../../scripts/src/scope/lockfiles.ts";
import { normalizePattern } from "../../scripts/src/scope/pattern.ts";

const matches = (pattern, path, ignoreCase?) =>
  scopeMatcher(JSON.parse(JSON.stringify(compileScope([pattern], ignoreCase))))(path);

test.each([
  [" ./src//a.ts ", "src/a.ts"],
  ["src\\lib\\*.ts", "src/lib/*.ts"],
  ["src/", "src/**"],
  ["src/**/", "src/**"],
  [".", "**"],
  [".github/a..b", ".github/a..b"],
  ["~$notes.docx", "~$notes.docx"],
  ["app/[...post-id]/(.)photo", "app/[...post-id]/(.)photo"],
])("%j is written %j", (text, pattern) => {
  expect(normalizePattern(text)).toEqual({ pattern });
  expect(normalizePattern(pattern)).toEqual({ pattern });
});

test.each([
  [
    "not relative",
    ["/etc/hosts", "C:\\a", "c:a", "\\\\host\\share", "~", "~/a", "~ann/a", "{a,/b}"],
  ],
  ['".."', ["..", "a/../b", "a\\..", "{a,..}/b", ".{a,.}/b"]],
  ["empty", ["", "  "]],
  ["negated", ["!src/a.ts", "./!a"]],
  [
    "belongs to git",
    [".git", "./.GIT/hooks/*", "lib/.git/config", ".orchestrator//state/a", ".{git,a}/b"],
  ],
  ["control character", ["a\nb"]],
  ["range or group", ["[0-9]*.sql", "*.@(ts|js)", "src/!(a).ts", "a{1..3}"]],
  ["alternatives", ["{a,b}".repeat(40)]],
  ["longer than", ["a".repeat(2000)]],
])("a pattern is refused as %s, and grants nothing", (words, texts) => {
  for (const text of texts) {
    expect(normalizePattern(text), text).toEqual({ problem: expect.stringContaining(words) });
  }
  expect(compileScope(texts).rules).toEqual([]);
});

test.each([
  ["src", ["src", "src/a/.b"], ["src2/a", "lib/src", "SRC/a"]],
  ["Shop.Api", ["Shop.Api/Program.cs"], ["ShopXApi"]],
  ["src/a.ts", ["src/a.ts"], ["src/a.tsx", "src/a.ts/b"]],
  ["vendor/chart.js/", ["vendor/chart.js/index.js"], ["vendor/a"]],
  ["src/*.ts", ["src/a.ts", "src/.a.ts", "src/a\nb.ts"], ["src/b/a.ts", "src/a.tsx"]],
  ["src/**/*.test.{ts,tsx}", ["src/a.test.ts", "src/.b/c/a.test.tsx"], ["src/a.ts"]],
  ["{docs,lib/{a,b}}", ["docs/x", "lib/b/x"], ["lib/c"]],
  ["app/(auth)/[id]/page.tsx", ["app/(auth)/[id]/page.tsx"], ["app/auth/i/page.tsx"]],
  ["app/[id]/**", ["app/[id]/a/b"], ["app/i/a"]],
  ["**/[[...slug]]/*.tsx", ["app/[[...slug]]/a.tsx"], ["app/s/a.tsx"]],
  ["{{name}}/?.py", ["{{name}}/a.py"], ["name/a.py", "{{name}}/ab.py"]],
  [
    "**",
    [".env", ".gitignore"],
    ["", "../a", "/a", ".git/config", "a/.Git", ".orchestrator/state/a"],
  ],
])("%s holds what it names and no more", (pattern, inside, outside) => {
  expect([...inside, ...outside].filter((path) => matches(pattern, path))).toEqual(inside);
});

test("letter case and accent encoding are ignored on request", () => {
  expect(matches("Src/Caf\u00e9/*.TS", "sRC/CAFE\u0301/a.ts", true)).toBe(true);
});

test("every character but a wildcard stands for itself", () => {
  const name = fc.string({
    unit: fc.constantFrom(..."a1.[]()+@!$^|\"'#&-:=~é {}"),
    minLength: 1,
    maxLength: 6,
  });
  fc.assert(
    fc.property(name, name, (a, b) => {
      const pattern = `x/${a}*${b}x`;
      fc.pre("pattern" in normalizePattern(pattern));
      return (
        matches(pattern, `x/${a}--${b}x`) &&
        matches(pattern, `x/${a}${b}x`) &&
        !matches(pattern, `x/Q${b}x`)
      );
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("plain globs mean what they mean to picomatch", () => {
  const folders = (...names) => fc.array(fc.constantFrom(...names), { maxLength: 3 });
  const globs = folders("a", "b", "*", "**", "?b").map((parts) => [...parts, "*.ts"].join("/"));
  const paths = folders("a", "b", "ab", ".b").map((parts) => [...parts, "c.ts"].join("/"));
  fc.assert(
    fc.property(
      globs,
      paths,
      (glob, path) => matches(glob, path) === picomatch(glob, { dot: true })(path),
    ),
    { seed: 2, numRuns: 1500 },
  );
});

test("a folder may be made on the way to a scoped path, and removed only if all of it is scoped", () => {
  const scope = compileScope([
    "src/a/**",
    "docs",
    "lib/x/b.ts",
    "pkg/*/test/*.ts",
    "web/**/dist/**/*",
  ]);

  const may = ["src", "src/a", "src/a/b", "docs", "lib/x", "pkg/p/test", "web/p", "web/p/dist"];
  const mayNot = [
    "src/b",
    "sr",
    "lib/x/b.ts",
    "lib/y",
    "pkg/p/src",
    "pkg/p/test/deep",
    "docs/.git",
  ];

  const folders = [...may, ...mayNot];
  expect(folders.filter((folder) => mayHoldScopedPath(scope, folder))).toEqual(may);
  expect(folders.filter((folder) => coversFolder(scope, folder))).toEqual([
    "src/a",
    "src/a/b",
    "docs",
    "web/p/dist",
  ]);
});

test("no scope covers a folder that holds git's or Wavegate's state", () => {
  const all = compileScope(["**"]);
  expect(
    ["", ".", ".orchestrator", ".git", "src"].filter((folder) => coversFolder(all, folder)),
  ).toEqual(["src"]);
});

test.each([
  ["package.json", ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"]],
  [
    "web/packages/*/package.json",
    ["pnpm-lock.yaml", "web/yarn.lock", "web/packages/a/package-lock.json"],
  ],
  ["crates/a/Cargo.toml", ["Cargo.lock"]],
  ["{go.mod,pyproject.toml}", ["go.sum", "uv.lock", "poetry.lock"]],
  ["src/App/*.csproj", ["src/App/packages.lock.json"]],
])("%s brings its lockfiles", (manifest, lockfiles) => {
  const isHeld = scopeMatcher(compileScope(withLockfiles([manifest])));
  expect([...lockfiles, "other/yarn.lock", "Gemfile.lock"].filter(isHeld)).toEqual(lockfiles);
});

test("paths that name no manifest bring no lockfile", () => {
  expect(withLockfiles(["src/**", "my-package.json"])).toEqual(["src/**", "my-package.json"]);
});
