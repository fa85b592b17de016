import { lstatSync } from "node:fs";
import { join } from "node:path";
import { listIfPresent, readUserFile } from "../../store/files.ts";
import type { ForgeProject } from "./locate-project.ts";

/** What GitHub's limit on a description leaves after the longest body that Wavegate writes. */
const MAX_TEMPLATE_LENGTH = 5000;

function filesIn(folder: string): string[] {
  // Symbolic links are skipped: one could point at a private file, which would then be published.
  return listIfPresent(folder)
    .map((name) => join(folder, name))
    .filter((file) => lstatSync(file).isFile());
}

/** From a folder of templates, the default or the only one. */
function defaultTemplateIn(folder: string): string | undefined {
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
      ? defaultTemplateIn(join(root, ".gitlab", "merge_request_templates"))
      : (single() ?? defaultTemplateIn(join(root, ".github", "PULL_REQUEST_TEMPLATE")));
  const text = file && readUserFile(file)?.text;

  return text && text.length > MAX_TEMPLATE_LENGTH
    ? `${text.slice(0, MAX_TEMPLATE_LENGTH)}\n\n_The template is cut here._`
    : text;
}
