import { isTestPath } from "./test-files.ts";

/**
 * `own` is the product. `sample` is fixtures, examples and benchmarks, and `foreign` is vendored
 * or generated: neither of those is held to the project's standards.
 */
export type FileRole = "own" | "test" | "sample" | "foreign";

const FOREIGN_FOLDER =
  /(?:^|\/)(?:node_modules|bower_components|vendor(?:ed)?|_vendor|third[_-]?party|dist|\.yarn|\.?venv|site-packages|_*generated_*)\//;
const FOREIGN_NAME = /[.-]min\.\w+$|\.(?:map|snap)$|[._](?:pb|pb2|gen|generated)\.\w+$/;
/** `com/example/` is a Java package, not a folder of examples. */
const SAMPLE_FOLDER =
  /(?:^|\/)(?:_*fixtures?_*|test_?data|test-data|__mocks__|(?<!(?:com|org|net)\/)(?:examples?|samples?|demos?)|template-[\w-]+|bench(?:es|marks?)?)\//;

/** What a file is to its project, judged by the path alone. */
export function fileRoleOf(path: string): FileRole {
  if (FOREIGN_FOLDER.test(path) || FOREIGN_NAME.test(path)) return "foreign";
  if (SAMPLE_FOLDER.test(path)) return "sample";
  return isTestPath(path) ? "test" : "own";
}
