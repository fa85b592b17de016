import { describe, expect, test } from "vitest";
import { scratchDir } from "../support/scratch.ts";
import { found, TOKEN } from "./support.ts";

/** A file's name and text, and the rule that it breaks, if any. */
type Case = [name: string, text: string, rule?: string];

const CASES: Record<string, Case[]> = {
  secrets: [
    ["a.ts", `const token = "${TOKEN}";`, "secret"],
    ["deploy.yml", `token: ${TOKEN}`, "secret"],
    ["a.ts", "const token = process.env.TOKEN;"],
    ["a.js", `const dbPassword = "${TOKEN.slice(4, 20)}";`, "assigned-secret"],
    ["a.py", `API_KEY: str = '${"3fa9".repeat(8)}'`, "assigned-secret"],
    ["a.go", `secret := "${TOKEN.slice(4, 20)}"`, "assigned-secret"],
    ["a.py", `login = {"password": "${TOKEN.slice(4, 20)}"}`, "assigned-secret"],
    ["a.py", `"""Answers with {"access_token": "${TOKEN.slice(4, 20)}"}."""`],
    ["a.test.js", `const password = "${TOKEN.slice(4, 20)}";`],
    ["a.js", 'const labels = { password: "form.password.label", token: "X-Auth-Token-V2" };'],
    ["README.md", "postgres://app:password@localhost/app"],
  ],
  suppressions: [
    ["a.ts", "// @ts-ignore\nrun();", "unexplained-suppression"],
    ["a.ts", "// @ts-nocheck\nrun();", "file-unchecked"],
    ["a.js", "/* eslint-disable */\nrun();", "file-unchecked"],
    ["a.js", "/* eslint-disable */\nrun();\n/* eslint-enable */", "unexplained-suppression"],
    ["a.py", "run()  # type: ignore\n", "unexplained-suppression"],
    ["a.go", "run() //nolint\n", "unexplained-suppression"],
    ["a.rs", "#![allow(warnings)]\n", "file-unchecked"],
    ["a.py", "run()  # noqa\n", "unexplained-suppression"],
    ["a.py", "run()  # nosec\n", "unexplained-suppression"],
    ["a.c", "run(); // NOLINT\n", "unexplained-suppression"],
    ["A.java", '@SuppressWarnings("rawtypes")\n'.repeat(5), "unexplained-suppression"],
    ["a.rb", "run # rubocop:todo Style/Foo\n".repeat(5), "unexplained-suppression"],
    ["a.ts", "// @ts-expect-error the types lag behind\nrun();"],
    ["a.ts", "// eslint-disable-next-line no-console -- it is a CLI\nrun();"],
    ["a.ts", 'const directive = "// @ts-ignore";'],
    ["a.ts", "/** Never write // @ts-ignore\n */"],
    ["a.ts", "// @generated\n// @ts-nocheck"],
    ["vendor/a.ts", "// @ts-nocheck"],
  ],
  "any-types": [
    ["a.ts", "function f(x: any) {}", "explicit-any"],
    ["a.ts", "const m = new Map<string, any>();", "explicit-any"],
    ["a.tsx", "const s = `${x as any}`;", "explicit-any"],
    ["a.ts", "const quote = /[\"']/; const y = x as any;", "explicit-any"],
    ["a.ts", '// note: any\nconst s = "kind: any";\nconst t = `${a} as any;`;'],
    ["a.ts", "const { all, any } = share(); use(all, any);"],
    ["a.ts", "type F<T extends Box<any>> = (...args: any[]) => T;"],
    ["a.d.ts", "declare const x: any;"],
  ],
  "swallowed-errors": [
    ["a.ts", "try { run(); } catch (e) {\n}", "empty-handler"],
    ["a.js", "run().catch(() => {});", "empty-handler"],
    ["a.py", "try:\n  run()\nexcept Exception:\n  pass\n", "empty-handler"],
    ["A.java", "try { run(); } catch (IOException e) { }", "empty-handler"],
    ["a.go", "if err != nil {\n}\n", "empty-handler"],
    ["a.rb", "begin\n  run\nrescue => e\nend\n", "empty-handler"],
    ["a.rs", "match run() { Ok(x) => go(x), Err(_) => {} }", "empty-handler"],
    ["a.ts", "try { run(); } catch {\n  // It is optional.\n}"],
    ["a.ts", "file.close().catch(() => {});"],
    ["a.ts", 'const sample = "catch (e) {}";'],
    ["a.py", "try:\n  run()\nexcept KeyError:\n  pass\n"],
    ["A.java", "try { run(); } catch (IOException ignored) { }"],
    ["a.js", "try { run(); } catch {}\n//# sourceMappingURL=a.js.map\n"],
    ["benchmarks/a.js", "try { run(); } catch {}"],
  ],
  "idle-tests": [
    ["a.test.ts", 'it.only("adds", () => check());', "focused-test"],
    ["a.test.ts", 'describe.skip("cart", () => check());', "skipped-test"],
    ["a.spec.js", 'test("adds", async () => {\n  // later\n});', "empty-test"],
    ["test_a.py", '@pytest.mark.skip(reason="x")\ndef test_a():\n  assert run()\n', "skipped-test"],
    ["test_a.py", "def test_a():\n  pass\n", "empty-test"],
    ["a_test.go", 'func TestA(t *testing.T) {\n\tt.Skip("x")\n}', "skipped-test"],
    ["a.rs", "#[test]\n#[ignore]\nfn adds() { check(); }", "skipped-test"],
    ["ATest.java", "@Test\nvoid adds() {}", "empty-test"],
    ["a.test.ts", 'test.skipIf(isWindows)("adds", () => check());\ntest.skip(isSlow, "slow");'],
    ["a.test.ts", `const planted = 'it.only("x", () => {})';\nmodel.fit("data");`],
    [
      "test_a.py",
      '@pytest.mark.skipif(WINDOWS, reason="x")\ndef test_a():\n  def test():\n    pass\n  assert test\n',
    ],
  ],
  "oversized-files": [
    ["a.go", "run()\n".repeat(751), "oversized-file"],
    ["a.go", "run()\n".repeat(750)],
    ["a.go", "// About it.\n\nrun()\n".repeat(400)],
    ["a_test.go", "run()\n".repeat(900)],
    ["a.rs", `fn a() {}\n#[cfg(test)]\nmod tests {\n${"run();\n".repeat(900)}}`],
  ],
  accessibility: [
    ["a.html", '<img src="a.png">', "image-alt"],
    ["a.html", "<html>\n</html>", "page-language"],
    ["a.html", '<iframe src="/map"></iframe>', "frame-title"],
    [
      "a.jsx",
      "const a = <button onClick={() => go(1 > 0)}><svg><path /></svg></button>;",
      "control-name",
    ],
    ["a.vue", '<template><input v-model="name"></template>', "field-label"],
    ["a.tsx", "const a = <div onClick={() => go()}>Go</div>;", "mouse-only"],
    ["a.tsx", 'const a = <img\n  onLoad={() => go()}\n  alt=""\n/>;'],
    ["a.tsx", "const a = <img {...props} />;\n// <img src=x>"],
    ["a.vue", '<template><img :alt="name"><label>Name <input></label></template>'],
    ["a.html", '<!-- <img src="a.png"> --><input type="hidden"><a href="/">Home</a>'],
    ["a.svelte", "<!-- svelte-ignore a11y-click-events -->\n<div on:click={go}>Go</div>"],
  ],
  "undocumented-env": [
    ["a.ts", "connect(process.env.SHOP_URL);", "undocumented-variable"],
    ["a.py", 'os.environ.get("SHOP_KEY")', "undocumented-variable"],
    ["a.go", 'os.Getenv("SHOP_MODE")', "undocumented-variable"],
    ["a.rs", 'env::var("SHOP_LOG")', "undocumented-variable"],
    ["a.ts", 'use(process.env.NODE_ENV, process.env["HOME"]);\nprocess.env.SHOP_SET = "1";'],
    ["a.ts", "connect(process.env.LISTED_URL);"],
    [".env.example", "LISTED_URL=\n"],
    ["a.test.ts", "connect(process.env.ONLY_IN_TESTS);"],
  ],
};

describe.each(Object.entries(CASES))("%s", (probe, cases) => {
  test("finds each planted fault and passes over its look-alikes", async () => {
    const root = scratchDir(
      Object.fromEntries(cases.map(([name, text], at) => [`case${at}/${name}`, text])),
    );
    const expected = cases.flatMap(([name, , rule], at) =>
      rule ? `${rule} case${at}/${name}` : [],
    );
    expect((await found(root, probe)).map((entry) => entry.replace(/:\d+$/, ""))).toEqual(
      expected.sort(),
    );
  });
});

test.each([
  ["CRLF", Buffer.from("// é\r\n\r\nlet x: any;\r\n")],
  ["UTF-16", Buffer.from("\ufeff// é\r\n\r\nlet x: any;\r\n", "utf16le")],
  ["a code page", Buffer.from("// é\n\nlet x: any;\n", "latin1")],
])("a file saved with %s is read, and its lines are counted right", async (_, bytes) => {
  const root = scratchDir({ "a.ts": "let a = 1;\n", "b.ts": bytes, "c.ts": "let y: any;\n" });
  expect(await found(root, "any-types")).toEqual(["explicit-any b.ts:3", "explicit-any c.ts:1"]);
});
