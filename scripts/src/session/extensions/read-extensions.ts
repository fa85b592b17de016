import { join } from "node:path";
import type { Extension } from "../../engine/extension.ts";
import { type Problem, problemsError } from "../../errors/wavegate-error.ts";
import { parseJson } from "../../gate/policy/parse-json.ts";
import { readUserFile } from "../../store/files.ts";
import { refuseNewer } from "../../store/json-lines.ts";
import { isObject } from "../../store/json-values.ts";
import { POLICY_DIR } from "../../store/layout.ts";
import { schemaProblems } from "../../store/schema-problems.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import type { ExtensionsInput } from "./extensions.schema.ts";
import validate from "./extensions.schema.ts?validator";

const FILE = `${POLICY_DIR}/extensions.json`;
const VERSION = 1;
const DEFAULT_SECONDS = 60;

function refuse(problems: Problem[]): void {
  if (problems.length === 0) return;
  throw problemsError(
    "invalid-policy",
    "The extensions policy",
    problems,
    `Fix ${FILE}, then run the command again.`,
  );
}

/** The project's extensions. An invalid file is an error, since ignoring it could skip a veto. */
export function readExtensions(root: string): Extension[] {
  const source = readUserFile(join(root, FILE));
  // With a wrongly guessed encoding, another command would run than the one that was written.
  if (source?.encoding === "windows-1252") {
    refuse([{ file: FILE, message: "It is not UTF-8. Save it as UTF-8." }]);
  }

  const { data, problems, lineOf } = parseJson(source?.text ?? "", FILE);
  refuse(problems);
  if (isObject(data)) refuseNewer(FILE, data.version, VERSION);
  refuse(
    schemaProblems(validate, data).map(({ keys, ...problem }) => ({
      file: FILE,
      line: lineOf(keys) ?? 1,
      ...problem,
    })),
  );

  const policy = data as ExtensionsInput;
  return (policy.extensions ?? []).map(({ name, on, command, timeout }) => ({
    name: clip(oneLine(name ?? command), 80),
    on,
    command,
    timeoutSeconds: timeout ?? policy.timeout ?? DEFAULT_SECONDS,
  }));
}
