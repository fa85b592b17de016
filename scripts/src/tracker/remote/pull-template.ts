import { lstatSync } from "node:fs";
import { join } from "node:path";
import { listIfPresent, readUserFile } from "../../store/files.ts";
import type { ForgeProject } from "./locate-project.ts";

/** What is left of GitHub's limit beside the longest body of ours. */
const MOST_CHARACTERS = 5000;

function filesIn(folder: string): string[] {
  // Not links: one could name a private file, which would then be published.
  return listIfPresent(folder)
    .map((name) => join(folder, name))
    .filter((file) => lstatSync(file).isFile());
}

/** From a folder of templates, the default or the only one. */
function choose(folder: string): string | undefined {
  const files = filesIn(folder).filter((file) => /\.md$/i.test(file));
  return files.length === 1 ? files[0] : files.find((file) => /[\\/]default\.md$/i.test(file));
}

/** The description that the service would offer for a new pull or merge request. */
export function readPullTemplate(root: string, kind: ForgeProject["kind"]): string | undefined {
  const single = (): string | undefined =>
    [".github", ".", "docs"]
      .flatMap((folder) => filesIn(join(root, folder)))
      .find((file) => /[\\/]pull_request_template(\.md|\.txt)?$/i.test(file));

  const file =
    kind === "gitlab"
      ? choose(join(root, ".gitlab", "merge_request_templates"))
      : (single() ?? choose(join(root, ".github", "PULL_REQUEST_TEMPLATE")));
  const text = file && readUserFile(file)?.text;

  return text && text.length > MOST_CHARACTERS
    ? `${text.slice(0, MOST_CHARACTERS)}\n\n_The template is cut here._`
    : text;
}
