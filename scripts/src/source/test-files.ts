// Which files are tests, judged by the path alone. Paths have forward slashes and may be globs.
import { posix } from "node:path";

/** Names that test runners collect. */
const TEST_NAME = new RegExp(
  [
    String.raw`[._-](?:test|spec)\.\w+$`, // cart.test.ts, cart_test.go, cart_spec.rb
    String.raw`\.cy\.[cm]?[jt]sx?$`, // cart.cy.ts
    String.raw`^test[_-].*\.(?!go$)\w+$`, // test_cart.py; Go compiles test_cart.go into the product
    String.raw`(?:Tests?|Spec|[a-z\d]IT)\.(?:java|kt|scala|groovy|[cf]s|php|swift)$`, // CartTests.cs
  ].join("|"),
);

/** Names that belong to the tests, but that not every runner takes as an argument. */
const OTHER_TEST_NAME = new RegExp(
  [
    String.raw`\.(?:[Tt]est|[Ss]pec)(?:-d)?\.`, // cart.test.ts.snap, cart.test-d.ts, *.spec.{js,ts}
    String.raw`[._-](?:e2e|tst)\.[cm]?[jt]sx?$`, // cart.e2e.ts
    String.raw`[_-]test\.|_spec\.[*{]|^test_.*(?<!\.go)$`, // cart_test.*, test_*, test_input.json
    String.raw`^(?:tests?|conftest)\.\w+$`, // Django's tests.py
    String.raw`_tests\.(?:py|rs)$|^test[A-Z\d]\w*\.py$`, // cart_tests.py, testCart.py
    String.raw`\.(?:t|bats|feature|robot|hurl)$`, // languages made for tests
  ].join("|"),
);

const TEST_FOLDER =
  /(?:^|\/)(?:[Tt]ests?|__tests__|e2e|cypress|test_\w+(?=\/)|[\w.]+\.(?:[A-Z]\w*)?Tests?)(?:\/|$)/;
/** Holds RSpec's and Jasmine's tests in some projects, and written specifications in others. */
const SPEC_FOLDER = /(?:^|\/)[Ss]pecs?(?:\/|$)/;
/**
 * Where Maven and Gradle keep the product's own code, whatever its classes are called. Kotlin
 * Multiplatform has several such source sets, as `jvmMain` and `commonMain`.
 */
const MAIN_SOURCES =
  /(?:^|\/)src\/(?:main|\w+Main|common(?!\w*Test)\w*)\/(?:java|kotlin|scala|groovy)\//;
/** Gradle's further source sets for tests, such as `jvmTest` and `androidTest`. */
const TEST_SOURCES =
  /(?:^|\/)src\/(?:\w+Test|testFixtures)\/(?:java|kotlin|scala|groovy|resources)\//;
/** A workflow is often called `tests.yml`, but it is the project's CI. */
const WORKFLOW = /^\.github\/workflows\//;

const PROSE = /\.(?:mdx?|rst|adoc)$/;
const DATA = /\.(?:json|ya?ml|toml|xml|md|txt|csv|snap|html|png|svg)$/;
const SUPPORT =
  /(?:^|\/)_*(?:fixtures?|support|helpers?|utils?|common|mocks?|snapshots|testdata|conftest|init|setup|\w+_helper)_*[/.]/;

/** Too loose for a file that was only found, but enough where a person has called it a test. */
const HINT_OF_TEST =
  /(?:^|[/._-])(?:tests?|specs?|e2e)(?:[._-][^/]*)?$|(?:^|\/)Test[A-Z][^/]*$|(?:^|\/)t\//;

/** The file's name is one that its test runner collects, so it can be run by itself. */
export function isNamedLikeTest(path: string): boolean {
  return TEST_NAME.test(posix.basename(path)) && !DATA.test(path) && !MAIN_SOURCES.test(path);
}

/** The path belongs to the tests and not to the product: a test, or a helper or fixture of one. */
export function isTestPath(path: string): boolean {
  if (MAIN_SOURCES.test(path) && !TEST_FOLDER.test(path.split(MAIN_SOURCES)[0] ?? "")) return false;
  if (TEST_FOLDER.test(path) || TEST_SOURCES.test(path)) return true;
  if (PROSE.test(path) || WORKFLOW.test(path)) return false;

  return (
    SPEC_FOLDER.test(path) || isNamedLikeTest(path) || OTHER_TEST_NAME.test(posix.basename(path))
  );
}

/** A file that someone asked to have run may hold tests, unless it is plainly data or a helper. */
export function mayHoldTests(path: string): boolean {
  if (isNamedLikeTest(path)) return true;
  if (SUPPORT.test(path) || DATA.test(path)) return false;

  return isTestPath(path) || HINT_OF_TEST.test(path);
}

/** What a file shares with its test: `cart` for `cart.ts`, `test_cart.py` and `CartTests.cs`. */
export function subjectName(path: string): string {
  return posix
    .basename(path)
    .replace(/\..*/, "")
    .replace(/^test_|[_-](?:test|spec)$|Tests?$/, "")
    .replace(/[_-]/g, "")
    .toLowerCase();
}
