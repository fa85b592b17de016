const TEST_NAME =
  /[._-](test|spec|cy)\.\w+$|(^|\/)test[_-][^/]*\.\w+$|(Tests?|Spec|IT)\.(java|kt|scala|[cf]s|php|swift)$/;
/** Too loose to pick tests out of changed files, but enough where a caller has named the file. */
const TEST_HINT = /(^|[/._-])(tests?|specs?|e2e)([._-][^/]*)?$|(^|\/)Test[A-Z][^/]*$|\.(t|bats|feature|robot|hurl)$/;
const TEST_FOLDER = /(^|\/)(__tests__|tests?|specs?|e2e|t)\//;
const SUPPORT =
  /(^|\/)_*(fixtures?|support|helpers?|utils?|common|mocks?|snapshots|testdata|conftest|init|setup|\w+_helper)_*[/.]/;
const DATA = /\.(json|ya?ml|toml|xml|md|txt|csv|snap|html|png|svg)$/;

/** Its name says that it holds tests. */
export const isNamedLikeTest = (file: string): boolean => TEST_NAME.test(file) && !DATA.test(file);

/** A caller who names a file in a test folder, or with a hint of one, means it as a test, unless it plainly only serves tests. */
export function isTestFile(file: string): boolean {
  return (
    isNamedLikeTest(file) ||
    ((TEST_FOLDER.test(file) || TEST_HINT.test(file)) && !SUPPORT.test(file) && !DATA.test(file))
  );
}
