import { describe, expect, test } from "vitest";
import { judgeWrite } from "../../scripts/src/guard/judge-write.ts";
import { isScratchPath } from "../../scripts/src/guard/temp-paths.ts";
import { scratchDir } from "../support/scratch.ts";
import { guardContext, judge, ROOT } from "./support.ts";

function writes(command: string, root = ROOT) {
  return judge(command, { root }).writes.map(({ kind, path, glob, recursive }) =>
    [kind, path.replace(`${root}/`, ""), glob && "glob", recursive && "recursive"]
      .filter(Boolean)
      .join(" "),
  );
}

describe("the files that a command writes", () => {
  test.each([
    ["a > b 2>> c &> d 2>&1 < e", ["write b", "write c", "write d"]],
    ['cd src && f=a.ts && echo | tee -a ../b "$f"', ["write b", "write src/a.ts"]],
    ["(cd src); touch -d now a ~/b", ["write a", "write /home/dev/b"]],
    [
      "sed -i -e s/a/b/ a b; sed s/a/b/ c; sed -i '' s/a/b/ d; sed -n -i.bak p e",
      ["write a", "write b", "write d", "write e", "write e.bak"],
    ],
    ["sed -i .old p a; perl -pi~ -e 1 b", ["write a", "write a.old", "write b", "write b~"]],
    ["sed s/a/b/ -i .env; sed -e p -i .npmrc a", ["write .env", "write .npmrc", "write a"]],
    ["perl -0pi -e s/a/b/ a; perl -Mstrict -ne print b", ["write a"]],
    [
      "cp a b c/; cp -t d e; cp -a f.ts g.ts",
      ["write c/a", "write c/b", "write d/e", "write g.ts"],
    ],
    ["cp -r a b", ["write b recursive"]],
    ["mv a b; git mv c d", ["remove a", "write b", "remove c", "write d"]],
    ["mkdir -p a/{b,c} && cp x a/b", ["mkdir a/b", "mkdir a/c", "write a/b/x"]],
    [
      "rm -f src/*.js 'a*'; rm -r dist",
      ["remove src/*.js glob", "remove a*", "remove dist recursive"],
    ],
    ["touch app/[id]/page.tsx", ["write app/[id]/page.tsx"]],
    ["ln -s ../a b; dd if=c of=d; chmod +x e", ["write b", "write d", "write e"]],
    ["curl -sSLo a https://example.com/b; sort -o c d", ["write a", "write c"]],
    [
      "curl --output-dir a -O https://example.com/b; wget -P c https://example.com/d",
      ["write a/b", "write c/d"],
    ],
    [
      "wget https://example.com/a; wget -qO- https://example.com/b; wget --spider https://example.com/c",
      ["write a"],
    ],
    [
      "tar xzfC a.tgz b; tar -C c -xf a.tgz d.ts; unzip -q a.zip -d e",
      ["write b/… glob", "write c/d.ts", "write e/… glob"],
    ],
    ["tar czf a.tgz -C b .; zip -r c.zip d", ["write a.tgz", "write c.zip"]],
    ["tar tf a.tgz; tar xOf a.tgz b; tar cf - c; unzip -l a.zip; gzip -c a; gunzip < a.gz", []],
    ["gzip a; xz -dk b.xz", ["remove a", "write a.gz", "write b"]],
    ["git restore --theirs a; git restore --staged b", ["write a"]],
    ["git diff --output=a; git archive -o b HEAD", ["write a", "write b"]],
    ["find src -name '*.ts' -exec sed -i s/a/b/ {} +", ["write src/**/*.ts glob"]],
    [
      'for f in a.js b.js; do mv "$f" "${f%.js}.ts"; done',
      ["remove a.js", "write a.ts", "remove b.js", "write b.ts"],
    ],
    [
      "git apply <<'EOF'\n--- a/src/a.ts\n+++ b/src/a.ts\n@@ -1 +1 @@\n-a\n+b\nEOF",
      ["write src/a.ts"],
    ],
    [
      "python3 - <<'EOF'\np = 'a.py'\ns = open(p).read()\nopen(p, 'w').write(s)\nEOF",
      ["write a.py"],
    ],
    ["python3 -c \"p = 'a'; p = p + '.bak'; open(p, 'w')\"", []],
    ['cat a; grep b c; echo "d > e"; [[ f > g ]]; (( h > 1 )); touch "$UNSET"', []],
    ["bun install a b; bun rm a; pnpm rm b; pip install a b", []],
    ["ssh host 'touch a'; docker exec app touch b", []],
  ])("%j", (command, expected) => {
    expect(writes(command)).toEqual(expected);
  });

  test("a copy into a folder that exists lands inside it", () => {
    expect(writes("cp a.ts lib; mv lib old", scratchDir({ "lib/b.ts": "" }))).toEqual([
      "write lib/a.ts",
      "remove lib recursive",
      "write old recursive",
    ]);
  });
});

describe("a file tool", () => {
  const decision = (path: string) =>
    judgeWrite(path.startsWith("/") ? path : `${ROOT}/${path}`, guardContext()).decision;

  test.each([
    ".env",
    "api/.env.production",
    ".ENV",
    "tls/site.key",
    "credentials.json",
    "/home/dev/.ssh/config",
  ])("may not write %s", (path) => expect(decision(path)).toBe("deny"));

  test.each([
    ".env.example",
    "src/env.ts",
    "src/keys.ts",
    "id_rsa.pub",
    "test/fixtures/a.pem",
    "/tmp/demo/.env",
  ])("may write %s", (path) => expect(decision(path)).toBe("allow"));
});

describe("scratch paths", () => {
  const isScratch = (path: string) => isScratchPath(path, "/tmp/work/shop", "/tmp/home");

  test.each(["/dev/null", "/dev/fd/3", "/tmp/a", "/var/tmp/a/b", "/tmp/work/shop-2", "/tmp/run-*"])(
    "include %s",
    (path) => {
      expect(isScratch(path)).toBe(true);
    },
  );

  test.each([
    "/tmp/work/shop/a",
    "/tmp/work/shop",
    "/tmp/work",
    "/tmp",
    "/tmp/*",
    "/tmp/home/a",
    "/tmpfiles",
    "/dev/sda",
  ])("leave out %s", (path) => expect(isScratch(path)).toBe(false));
});
