import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { findConfig } from "../../config/find-config.ts";
import { loadConfig } from "../../config/load-config.ts";
import { gitIfAny } from "../../git/git.ts";
import { count } from "../../text/phrases.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  pass,
  passUnless,
  skip,
  warn,
} from "../check.ts";

function loads({ root }: DoctorContext): CheckVerdict {
  const { file, sources } = loadConfig(root);
  return findConfig(root)?.section
    ? pass(`${file} sets ${count(Object.keys(sources).length, "key")}.`)
    : warn("No CLAUDE.md or AGENTS.md has a Session Config section, so the defaults apply.");
}

function isUnderstood({ config }: DoctorContext): CheckVerdict {
  if (config.file === null && config.warnings.length === 0) {
    return skip("No Session Config was read.");
  }
  return passUnless("warn", config.warnings, "Reading it gave no warning.");
}

async function namesWhatExists({ root, config: { values } }: DoctorContext): Promise<CheckVerdict> {
  const files = [...(values["ssot-files"] ?? []), ...(values.pencil ? [values.pencil] : [])];
  const { mirror } = values;
  if (files.length === 0 && !mirror) return skip("It names no file and no remote.");

  const lacksMirror =
    mirror !== null && (await gitIfAny(root, ["remote", "get-url", "--", mirror])) === undefined;
  const problems = files
    .filter((file) => !existsSync(resolve(root, file)))
    .map((file) => `${file} does not exist.`);
  if (lacksMirror) problems.push(`mirror is ${mirror}, and git has no such remote.`);

  const named = mirror ? [...files, mirror] : files;
  return passUnless("warn", problems, `Found ${named.join(", ")}.`);
}

export const configHygiene: DoctorCategory = {
  name: "Config Hygiene",
  weight: 10,
  checks: concurrently([
    {
      id: "config-loads",
      title: "Session Config loads",
      fix: "Type /bootstrap to write one.",
      run: loads,
    },
    {
      id: "config-keys",
      title: "Every key is understood",
      fix: "Fix or delete those lines, then run: wavegate config --explain",
      run: isUnderstood,
    },
    {
      id: "config-targets",
      title: "What it names exists",
      fix: "Correct ssot-files, pencil or mirror in Session Config.",
      run: namesWhatExists,
    },
  ]),
};
