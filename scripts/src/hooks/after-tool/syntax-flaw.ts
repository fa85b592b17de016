import { basename } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { lineAt } from "../../source/line-numbers.ts";

export interface Flaw {
  line: number;
  message: string;
}

/** Many tools take comments and trailing commas in a `.json` file. The readers of these are known not to. */
const STRICT_JSON =
  /^(package|package-lock|npm-shrinkwrap|composer|manifest|plugin|marketplace|hooks|\.mcp)\.json$/;
/** Helm, Jinja, ERB and their kin: not JSON or YAML until rendered. GitHub's `${{ }}` is plain YAML. */
const TEMPLATE = /(?<!\$)\{\{|\{%|<%/;

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function jsonFlaw(name: string, text: string): Promise<Flaw | undefined> {
  if (isPlainJson(text) || TEMPLATE.test(text.replace(/"(?:\\.|[^"\\\n])*"/g, ""))) {
    return undefined;
  }

  const { printParseErrorCode, visit } = await import("jsonc-parser");
  const strict = STRICT_JSON.test(name);
  let flaw: Flaw | undefined;

  const onError = (code: number, offset: number): void => {
    const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    flaw ??= {
      line: lineAt(text, offset),
      message: `This is not valid JSON: ${words.toLowerCase()}.`,
    };
  };

  visit(
    text,
    { onError },
    { allowTrailingComma: !strict, disallowComments: strict, allowEmptyContent: !strict },
  );

  return flaw;
}

async function yamlFlaw(text: string): Promise<Flaw | undefined> {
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
export async function syntaxFlaw(file: string, text: string): Promise<Flaw | undefined> {
  const name = basename(file).toLowerCase();
  if (/\.jsonc?$/.test(name)) return jsonFlaw(name, text);
  return /\.ya?ml$/.test(name) ? yamlFlaw(text) : undefined;
}
