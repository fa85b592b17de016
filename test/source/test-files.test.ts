import { describe, expect, test } from "vitest";
import {
  isNamedLikeTest,
  isTestPath,
  mayHoldTests,
  subjectName,
} from "../../scripts/src/source/test-files.ts";

const COLLECTED = [
  "src/cart.test.ts",
  "src/cart.spec.jsx",
  "src/app.e2e-spec.ts",
  "src/cart.cy.ts",
  "cart/cart_test.go",
  "lib/cart_spec.rb",
  "shop/test_cart.py",
  "shop/cart_test.py",
  "lib/test-cart.js",
  "Shop/CartTests.cs",
  "src/CartTest.php",
  "shop/CartIT.java",
  "shop/CartSpec.scala",
];

const OTHER_TESTS = [
  "shop/tests.py",
  "shop/cart_tests.py",
  "src/cart/tests.rs",
  "test.js",
  "index.test-d.ts",
  "src/cart.e2e.ts",
  "tests/cart.rs",
  "src/__tests__/cart.js",
  "cypress/checkout.js",
  "Shop.Tests/Cart.cs",
  "Shop.UnitTests/Cart.cs",
  "Tests/Shop/Cart.swift",
  "src/test/java/shop/Cart.java",
  "shop/src/jvmTest/kotlin/shop/FakeCart.kt",
  "shop/src/commonTest/kotlin/shop/Cart.kt",
  "spec/cart.rb",
  "t/cart.t",
  "bin/cart.bats",
];

const SUPPORT = [
  "conftest.py",
  "shop/test_input.json",
  "shop/test_data/cart.csv",
  "tests/helpers/server.ts",
  "test/fixtures/cart.json",
  "test/README.md",
  "src/__snapshots__/cart.test.ts.snap",
];

const PRODUCT = [
  "src/contest.py",
  "src/latest.ts",
  "src/attestation.go",
  "src/testimonials.py",
  "click/testing.py",
  "src/Contest.cs",
  "src/protest/march.js",
  "src/inspect.js",
  "locale/messages_cy.js",
  "shop/AUDIT.java",
  "src/main/java/k8s/PodSpec.java",
  "http/src/commonJvmAndroid/kotlin/http/ConnectionSpec.kt",
  "ui/src/androidMain/kotlin/ui/AnimationSpec.kt",
  "src/abTest/variant.ts",
  ".github/workflows/tests.yaml",
  "docs/specs/cart.md",
  "docs/api-spec.md",
  "openapi-spec.yaml",
];

describe("which files are tests", () => {
  const grades = (path) => [isNamedLikeTest(path), mayHoldTests(path), isTestPath(path)];

  test.each(COLLECTED)("%s is a test that a runner collects by name", (path) => {
    expect(grades(path)).toEqual([true, true, true]);
  });

  test.each(OTHER_TESTS)("%s is a test", (path) => {
    expect(grades(path)).toEqual([false, true, true]);
  });

  test.each(SUPPORT)("%s belongs to the tests and holds none", (path) => {
    expect(grades(path)).toEqual([false, false, true]);
  });

  test.each(PRODUCT)("%s is no test", (path) => {
    expect(grades(path)).toEqual([false, false, false]);
  });

  test.each([
    "tests",
    "test/**",
    "src/**/*.test.ts",
    "src/*.spec.{js,ts}",
    "**/*_test.*",
    "test_*",
  ])("the glob %s is all tests", (glob) => expect(isTestPath(glob)).toBe(true));

  test("a loose hint counts only where someone has asked for the file", () => {
    expect(grades("src/run-tests-slowly.js")).toEqual([false, true, false]);
    expect(grades("test_helpers.go")).toEqual([false, true, false]);
  });
});

test.each(["a/cart.ts", "b/cart.test.ts", "test_cart.py", "cart_test.go", "CartTests.cs"])(
  "%s is about the cart",
  (path) => expect(subjectName(path)).toBe("cart"),
);
