import { basename } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { lineAt } from "../../source/line-numbers.ts";

export interface EditProblem {
  line: number;
  message: string;
}

/**
 * Many tools accept comments and trailing commas in a `.json` file. The tools that read these files
 * do not.
 */
const STRICT_JSON =
  /^(package|package-lock|npm-shrinkwrap|composer|manifest|plugin|marketplace|hooks|\.mcp)\.json$/;
/**
 * Marks a Helm, Jinja or ERB template, which is not JSON or YAML until it is rendered. GitHub's
 * `${{ }}` is plain YAML.
 */
const TEMPLATE = /(?<!\$)\{\{|\{%|<%/;

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function jsonProblem(name: string, text: string): Promise<EditProblem | undefined> {
  if (isPlainJson(text)) return undefined;

  const outsideStrings = text.replace(/"(?:\\.|[^"\\\n])*"/g, "");
  if (TEMPLATE.test(outsideStrings)) return undefined;

  const { printParseErrorCode, visit } = await import("jsonc-parser");
  const strict = STRICT_JSON.test(name);
  let problem: EditProblem | undefined;

  const onError = (code: number, offset: number): void => {
    const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    problem ??= {
      line: lineAt(text, offset),
      message: `This is not valid JSON: ${words.toLowerCase()}.`,
    };
  };

  visit(
    text,
    { onError },
    { allowTrailingComma: !strict, disallowComments: strict, allowEmptyContent: !strict },
  );

  return problem;
}

async function yamlProblem(text: string): Promise<EditProblem | undefined> {
  if (TEMPLATE.test(text)) return undefined;

  const { parseAllDocuments } = await import("yaml");
  const [error] = parseAllDocuments(text, { prettyErrors: false, merge: true }).flatMap(
    ({ errors }) => errors,
  );

  return (
    error && {
      line: lineAt(text, error.pos[0]),
      message: `This is not valid YAML: ${messageOf(error)}.`,
    }
  );
}

/** The first syntax error of a JSON or YAML file. Later ones mostly follow from it. */
export async function syntaxProblem(file: string, text: string): Promise<EditProblem | undefined> {
  const name = basename(file).toLowerCase();
  if (/\.jsonc?$/.test(name)) return jsonProblem(name, text);
  return /\.ya?ml$/.test(name) ? yamlProblem(text) : undefined;
}
