import { join } from "node:path";
import { listIfPresent, readIfPresent } from "../store/files.ts";

/** Each tool, the files that configure it, and how a manifest or a CI file names it. */
const TOOLS: [name: string, file: RegExp, mention: RegExp][] = [
  ["changesets", /^\.changeset$/, /"@changesets\/cli"|changesets\/action/],
  [
    "release-please",
    /^\.?release-please[\w-]*\.(json|ya?ml)$/,
    /"release-please"|release-please-action/,
  ],
  [
    "semantic-release",
    /^(\.releaserc(\.\w+)?|release\.config\.[cm]?[jt]s)$/,
    /"semantic-release"|(npx|dlx) semantic-release|\[tool\.semantic_release/,
  ],
];

/** The tool that already sets this project's versions, if there is one. */
export function versioningTool(root: string): string | undefined {
  const names = [...listIfPresent(root), ...listIfPresent(join(root, ".github"))];
  const workflows = listIfPresent(join(root, ".github", "workflows"))
    .filter((name) => /\.ya?ml$/.test(name))
    .map((name) => `.github/workflows/${name}`);
  const text = ["package.json", "pyproject.toml", ".gitlab-ci.yml", ...workflows]
    .map((file) => readIfPresent(join(root, file)))
    .join("\n");

  return TOOLS.find(
    ([, file, mention]) => names.some((name) => file.test(name)) || mention.test(text),
  )?.[0];
}
