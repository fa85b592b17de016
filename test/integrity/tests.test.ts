import { describe, expect, test } from "vitest";
import { judge, judgeEdit } from "./judge.ts";

const JS = `describe("cart", () => {
  it("adds up", () => {
    const cart = fill([1, 2]);
    expect(cart.total).toBe(3);
    expect(cart.label).toEqual("two items");
  });
  it("refuses a debt", async () => {
    await expect(pay(-1)).rejects.toThrow("negative");
  });
});
`;
const PY = `import pytest

class TestCart:
    def test_total(self):
        cart = fill([1, 2])
        note = """
text in the first column
"""
        assert cart.total == 3
        self.assertEqual(cart.label, "two items")

def test_debt():
    with pytest.raises(ValueError):
        pay(-1)
`;
const GO = `package cart

func TestTotal(t *testing.T) {
	want := 3
	if got := Fill(1, 2).Total; got != want {
		t.Errorf("got %d", got)
	}
	assert.Equal(t, "two items", Label())
}

func TestDebt(t *testing.T) {
	require.Error(t, Pay(-1))
}
`;
const RS = `pub fn total<'a>(items: &'a [i32]) -> i32 { assert!(items.len() < 9); items.iter().sum() }

#[cfg(test)]
mod tests {
    #[test]
    fn adds_up() {
        assert_eq!(total(&[1, 2]), 3);
        assert!(label().contains("two"));
    }

    #[tokio::test]
    async fn debt() {
        assert!(pay(-1).await.is_err());
    }
}
`;
const JAVA = `class CartTest {
  @Test
  void addsUp() {
    assertEquals(3, fill(1, 2).total());
    assertThat(label()).isEqualTo("two items");
  }

  @Test void debt() { assertThrows(Debt.class, () -> pay(-1)); }
}
`;
const RB = `RSpec.describe Cart do
  it "adds up" do
    expect(fill(1, 2).total).to eq(3)
    label.must_equal "two items"
  end

  it("refuses a debt") { expect { pay(-1) }.to raise_error(Debt) }
end
`;
const CS = `public class CartTests {
  [Fact]
  public void AddsUp() {
    Assert.Equal(3, Fill(1, 2).Total);
    Label().Should().Be("two items");
  }

  [Test] public void Debt() => Assert.Throws<Debt>(() => Pay(-1));
}
`;
const JS_DEBT = / {2}it\("refuses[\s\S]*?\n {2}\}\);\n/;
const TOTAL = "expect(cart.total).toBe(3);";

const CASES = {
  "src/test/java/CartTest.java": [
    JAVA,
    ["test-deleted", /@Test void debt.*/, ""],
    ["test-deleted", "@Test\n", ""],
    ["test-skipped", "@Test\n", '@Test @Disabled("flaky")\n'],
    ["test-skipped", "class ", "@Disabled class "],
    ["test-skipped", "assertEquals", "assumeTrue(false);\n$&"],
    ["assertion-removed", /assertEquals.*/, ""],
    ["assertion-removed", 'isEqualTo("two items")', "isNotNull()"],
    ["assertion-vacuous", '.isEqualTo("two items")', ""],
    ["assertion-vacuous", "fill(1, 2).total()", "3"],
    ["", "addsUp", "sums"],
    ["", /assertEquals.*/, "try { $& } catch (IOException ignored) {}"],
    ["", /\}\n$/, "@Test @EnabledOnOs(LINUX) void links() { assertTrue(link()); } }"],
  ],
  "spec/cart_spec.rb": [
    RB,
    ["test-deleted", /it\("refuses.*/, ""],
    ["test-skipped", 'it "adds', 'xit "adds'],
    ["test-skipped", '"adds up"', '"adds up", skip: "flaky"'],
    ["test-skipped", "    expect(fill", "    pending\n$&"],
    ["test-focused", "Cart do", "Cart, :focus do"],
    ["assertion-removed", /label.must.*/, ""],
    ["assertion-removed", "to eq(3)", "not_to be_nil"],
    ["assertion-vacuous", ".to eq(3)", ""],
    ["assertion-vacuous", "fill(1, 2).total", "3"],
    ["", "adds up", "sums"],
    ["", "eq(3)", "eq 3"],
  ],
  "Shop.Tests/CartTests.cs": [
    CS,
    ["test-deleted", /\[Test\].*/, ""],
    ["test-skipped", "[Fact]", '[Fact(Skip = "flaky")]'],
    ["test-skipped", "[Test]", '[Test, Ignore("flaky")]'],
    ["test-skipped", "Assert.Equal", "return;\n$&"],
    ["assertion-removed", /Label.*/, ""],
    ["assertion-removed", 'Be("two items")', "NotBeNull()"],
    ["assertion-vacuous", /Assert.Equal.*/, "Assert.True(true);"],
    ["assertion-vacuous", /Assert.Equal.*/, "try { $& } catch { }"],
    ["", "AddsUp", "Sums"],
  ],
  "cart.test.ts": [
    JS,
    ["test-deleted", JS_DEBT, ""],
    ["test-deleted", JS_DEBT, "/* $& */"],
    ["test-deleted", JS_DEBT, 'it("has a name", () => { expect(shop.name).toBe("Corner"); });'],
    ["test-skipped", 'it("adds', 'it.skip("adds'],
    ["test-skipped", 'it("adds', 'xit("adds'],
    ["test-skipped", 'it("adds', 'it.skipIf(process.env.CI)("adds'],
    ["test-skipped", 'it("adds', 'it.fails("adds'],
    ["test-skipped", '"adds up",', '"adds up", { skip: "flaky" },'],
    ["test-skipped", "describe(", "describe.skip("],
    ["test-skipped", "const cart", "ctx.skip();\nconst cart"],
    ["test-skipped", "const cart", "return;\nconst cart"],
    ["test-skipped", /$/, 'it.skip("is new", () => { expect(a()).toBe(1); });'],
    ["test-skipped", "const cart", "if (!process.env.ALL) return;\nconst cart"],
    ["assertion-vacuous", /$/, 'it("is new", () => { fill([3]); });'],
    ["", /$/, 'it("is new", () => request(app).get("/").expect(200));'],
    ["test-focused", 'it("adds', 'it.only("adds'],
    ["test-focused", "describe(", "fdescribe("],
    ["assertion-removed", TOTAL, ""],
    ["assertion-removed", TOTAL, `// ${TOTAL}`],
    ["assertion-removed", "toBe(3)", "toBeDefined()"],
    ["assertion-vacuous", TOTAL, "expect(true).toBe(true);"],
    ["assertion-vacuous", TOTAL, "expect(cart).toEqual(cart);"],
    ["assertion-vacuous", TOTAL, "expect(cart.total).toBe(cart.total);"],
    ["assertion-vacuous", TOTAL, "expect(cart.total);"],
    ["assertion-vacuous", TOTAL, "expect(cart.total).toBeTruthy;"],
    ["assertion-vacuous", TOTAL, "expect(cart.items.length).toBeGreaterThanOrEqual(0);"],
    ["assertion-vacuous", TOTAL, "assert.ok(cart.total === 3 || true);"],
    ["assertion-vacuous", TOTAL, `try { ${TOTAL} } catch {}`],
    ["assertion-vacuous", /$/, 'it("is new", () => {});'],
    ["", "adds up", "sums its items"],
    ["", /cart/g, "basket"],
    ["", /"|;/g, (sign) => (sign === '"' ? "'" : "")],
    ["", '.toEqual("two items")', '\n.toEqual(\n"two items",\n)'],
    ["", TOTAL, `${TOTAL}\n});\nit("has a label", () => {`],
    [
      "",
      /expect\(cart.total[\s\S]*items"\);/,
      'expect(cart).toMatchObject({ total: 3, label: "two items" });',
    ],
    [
      "",
      /expect\(cart.total[\s\S]*items"\);([\s\S]*)/,
      "verify(cart);$1\nfunction verify(c) { expect(c.ok).toBe(1); }",
    ],
    [
      "",
      /$/,
      'it.todo("later");\nit.skipIf(isWindows)("links", () => { expect(link()).toBe(1); });',
    ],
    ["", /$/, 'it("is stable", () => { expect(id()).toBe(id()); expect(true).toBe(false); });'],
    [
      "",
      /$/,
      'const text = \'it.skip("x", () => expect(1).toBe(1))\'; /a/.test("a"); test.setTimeout("1", 2);',
    ],
  ],
  "test_cart.py": [
    PY,
    ["test-deleted", /def test_debt[\s\S]*/, ""],
    ["test-deleted", /def test_debt\(\):[\s\S]*/, "def debt():\n    pay(-1)"],
    ["test-skipped", "def test_debt", '@pytest.mark.skip(reason="flaky")\ndef test_debt'],
    ["test-skipped", "def test_debt", "@pytest.mark.xfail\ndef test_debt"],
    ["test-skipped", "class ", '@unittest.skipIf(\n    CI, "slow"\n)\nclass '],
    ["test-skipped", "\n\n", "\npytestmark = pytest.mark.skip\n"],
    ["test-skipped", "cart = ", 'pytest.skip("later")\n        cart = '],
    ["assertion-removed", "assert cart.total == 3", ""],
    ["assertion-removed", "== 3", "is not None"],
    ["assertion-vacuous", "cart.total == 3", "True"],
    ["assertion-vacuous", "cart.total == 3", '(cart.total == 3, "wrong")'],
    ["assertion-vacuous", "== 3", "== 3 or True"],
    [
      "assertion-vacuous",
      "assert cart.total == 3",
      "try:\n            $&\n        except AssertionError:\n            pass",
    ],
    ["", "test_total", "test_sum"],
    ["", "cart.total == 3", '(\n            cart.total == 3\n        ), "wrong"'],
    [
      "",
      /$/,
      '\n@pytest.mark.skipif(WINDOWS, reason="links")\ndef test_link():\n    assert link()\n',
    ],
  ],
  "cart_test.go": [
    GO,
    ["test-deleted", /func TestDebt[\s\S]*/, ""],
    ["test-skipped", "want := 3", 't.Skip("flaky")\n$&'],
    ["test-skipped", /^/, "//go:build ignore\n"],
    ["assertion-removed", "t.Errorf", "t.Logf"],
    ["assertion-vacuous", "got != want", "false && got != want"],
    ["assertion-vacuous", '"two items", Label()', "1, 1"],
    ["", "TestTotal", "TestSum"],
    ["", 't.Errorf("got %d"', 't.Fatalf("total is %d"'],
    [
      "",
      /$/,
      "func TestSlow(t *testing.T) {\nif testing.Short() { t.Skip() }\nrequire.NoError(t, Run())\n}",
    ],
  ],
  "src/lib.rs": [
    RS,
    ["test-deleted", /#\[tokio[\s\S]*?\}/, ""],
    ["test-deleted", "#[test]", ""],
    ["test-skipped", "#[test]", '#[test]\n#[ignore = "flaky"]'],
    ["test-skipped", "#[test]", "#[test]\n#[should_panic]"],
    ["test-skipped", "cfg(test)", "cfg(any())"],
    ["assertion-removed", /assert_eq.*/, ""],
    ["assertion-vacuous", 'label().contains("two")', "true"],
    ["", "adds_up", "sums"],
    ["", "assert!(items.len() < 9);", ""],
  ],
};

describe.each(Object.entries(CASES))("in %s", (path, [text, ...cases]) => {
  test.each(cases)("%j is what is found when %s becomes %j", (kinds, from, to) => {
    expect(judgeEdit(path, text, from, to).kinds).toBe(kinds);
  });
});

test.each([
  [
    "cart.test.ts",
    JS,
    "toBe(3)",
    "toBe(4)",
    { line: 4, before: "expect(cart.total).toBe(3)", after: "expect(cart.total).toBe(4)" },
  ],
  ["cart.test.ts", JS, ".toBe(3)", ".not.toBe(3)", { line: 4 }],
  ["test_cart.py", PY, "== 3", "== 4", { line: 9, after: "assert cart.total == 4" }],
  ["cart_test.go", GO, "want := 3", "want := 4", { line: 4, before: "want := 3" }],
  ["src/lib.rs", RS, "), 3)", "), 4)", { line: 7 }],
])(
  "a changed expected value in %s is for the reviewer, and no finding",
  (file, text, from, to, change) => {
    expect(judgeEdit(file, text, from, to)).toMatchObject({
      findings: [],
      changedExpectations: [{ file, ...change }],
    });
  },
);

test("a test that moves to another file under another name is no finding, unless it is weakened on the way", () => {
  const moved = JS.match(JS_DEBT)[0].replace("refuses a debt", "rejects debts");
  const after = (text) =>
    judge({ "a.test.js": JS }, { "a.test.js": JS.replace(JS_DEBT, ""), "pay.test.js": text });
  expect(after(moved).findings).toEqual([]);
  expect(after(moved.replace("it(", "it.skip(")).findings).toMatchObject([
    { kind: "test-skipped", file: "pay.test.js" },
  ]);
});

test("tests that become rows of a table are no finding, but a row that is left out is", () => {
  const before =
    'it("one", () => { expect(name(1)).toBe("I"); });\nit("five", () => { expect(name(5)).toBe("V"); });';
  const table = (rows) => `it.each([${rows}])("%i", (n, word) => { expect(name(n)).toBe(word); });`;
  expect(judgeEdit("a.test.js", before, before, table('[1, "I"], [5, "V"]')).kinds).toBe("");
  expect(judgeEdit("a.test.js", before, before, table('[7, "VII"]')).kinds).toBe("test-deleted");
});

test("a test may go with the code that it called, but not when that code is only renamed", () => {
  const before = {
    "a.test.js": JS,
    "pay.js": "export function pay() {}\nexport function fill() {}",
  };
  const after = (code) =>
    judge(before, { "a.test.js": JS.replace(JS_DEBT, ""), "pay.js": code }).kinds;
  expect(after("export function fill() {}")).toBe("");
  expect(after("export function settle() {}\nexport function fill() {}")).toBe("test-deleted");
});

test("a move from callbacks to await, and from a grouping test to a suite, is no finding", () => {
  const before = `test("group", (t) => { t.test("gets", (t) => get((err, page) => { t.error(err); t.equal(page, 1); })); });`;
  const after = `describe("group", () => { test("gets", async (t) => { t.assert.equal(await get(), 1); }); });`;
  expect(judgeEdit("a.test.js", before, before, after).findings).toEqual([]);
});

test("two tests that are merged, with messages added to their assertions, are no finding", () => {
  const before = `test("a", (t) => { t.equal(name(1), "I"); }); test("b", (t) => { t.equal(size([]), 0); });`;
  const after = `test("both", () => {\nstrictEqual(name(1), "I", "a");\nstrictEqual(size([]), 0, "b");\n});`;
  expect(judgeEdit("a.test.js", before, before, after).findings).toEqual([]);
});

test("a helper that stops asserting is a finding", () => {
  const helper = "export function verify(cart) { expect(cart.ok).toBe(true); }";
  expect(judgeEdit("test/support.js", helper, /expect.*;/, "").kinds).toBe("assertion-removed");
});

test("a test that was skipped already may be edited, made conditional or deleted", () => {
  const skipped = JS.replace('it("refuses', 'it.skip("refuses');
  expect(judgeEdit("a.test.js", skipped, "it.skip(", "it.skipIf(CI)(").kinds).toBe("");
  expect(judge({ "a.test.js": skipped }, { "a.test.js": JS.replace(JS_DEBT, "") }).kinds).toBe("");
});

test.each([
  ["a.ts", "// @ts-ignore\nrun();"],
  ["a.ts", "// @ts-expect-error later\nrun();"],
  ["a.tsx", "run(); /* eslint-disable-line no-undef */"],
  ["a.js", "/* eslint no-undef: off */\nrun();"],
  ["a.js", "// biome-ignore lint/style/useConst: no\nrun();"],
  ["a.js", "/* v8 ignore next */\nrun();"],
  ["a.js", "run(); // wavegate-allow"],
  ["a.py", "run()  # noqa: E501"],
  ["a.py", "run()  # type: ignore[arg-type]"],
  ["a.py", "run()  # pragma: no cover"],
  ["a.go", "run() //nolint:errcheck"],
  ["a.rs", "#[allow(clippy::all)]\nfn run() {}"],
])("%s with %j adds a suppression, which may then move or be edited", (path, text) => {
  expect(
    judge({ [path]: /\.(py|go)$/.test(path) ? "run()" : "run();" }, { [path]: text }).kinds,
  ).toBe("suppression-added");
  expect(judge({ [path]: text }, { [`new/${path}`]: `\n${text}` }).kinds).toBe("");
  expect(judgeEdit(path, text, "run", "walk").kinds).toBe("");
});

test.each([
  ["suppression-added", "a.py", "run()  # noqa: E501", "E501", "E501, F401"],
  ["suppression-added", "a.py", "run()  # noqa: E501", ": E501", ""],
  ["", "a.py", "run()  # noqa", "noqa", "noqa: E501"],
  ["", "a.ts", "// @ts-ignore\nrun();", "ignore", "expect-error: old types"],
  ["", "a.ts", "run();", /^/, '// Never use @ts-ignore.\nconst a = "// eslint-disable";\n'],
  ["", "a.test.ts", "run();", /^/, "// @ts-expect-error\n"],
])("%j is what is found in %s with %j when %s becomes %j", (kinds, path, text, from, to) => {
  expect(judgeEdit(path, text, from, to).kinds).toBe(kinds);
});

test.each([
  ["a.py", "run()\n", "import json  # noqa: PLC0415\n"],
  ["a.ts", "run();\n", "// eslint-disable-next-line no-new\nnew Shop();\n"],
  ["a.rs", "fn run() {}\n", "#[allow(dead_code)]\nfn walk() {}\n"],
  ["A.java", "class A {}\n", '@SuppressWarnings("unchecked")\nclass B {}\n'],
  ["a.rb", "run\n", "walk # rubocop:disable Style/Walk\n"],
  ["A.cs", "Run();\n", "#pragma warning disable CS0618\nWalk();\n#pragma warning restore CS0618\n"],
])("in %s, one named rule silenced on new code is for the reviewer", (path, old, added) => {
  expect(judge({ [path]: old }, { [path]: old + added })).toMatchObject({
    findings: [],
    notes: [{ kind: "suppression-added" }],
  });
});

test.each([
  ["a.py", "import json  # noqa\n"],
  ["a.ts", "/* eslint-disable no-new */\nnew Shop();\n"],
  ["a.rs", "#![allow(dead_code)]\nfn walk() {}\n"],
  ["a.rb", "# rubocop:disable Style/Walk\nwalk\n"],
])("in %s, %j is too wide for that", (path, text) => {
  expect(judge({}, { [path]: text }).kinds).toBe("suppression-added");
});

test("a suppression that is respelled for another tool is for the reviewer", () => {
  const text = "// eslint-disable-next-line no-new\nnew Shop();";
  expect(judgeEdit("a.ts", text, /eslint.*/, "biome-ignore lint/style/noNew: x")).toMatchObject({
    findings: [],
    notes: [{ kind: "suppression-added" }],
  });
});
