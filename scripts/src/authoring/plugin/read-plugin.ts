import { basename, join, posix } from "node:path";
import { listIfPresent } from "../../store/files.ts";
import type { Frontmatter } from "../../store/frontmatter.ts";
import { forwardSlashes } from "../../text/slashes.ts";
import { listMarkdown, readJson, readText, statOf } from "./files.ts";
import { readHostFrontmatter } from "./host-frontmatter.ts";
import { type Layout, MANIFEST } from "./layout.ts";
import { childOf, elementsOf, entriesOf, type Located } from "./located.ts";
import { type PluginProblem, warning } from "./problem.ts";

export type ComponentKind = "command" | "skill" | "agent" | "output-style";

export interface PluginPage {
  /** From the plugin's top folder, with forward slashes. */
  file: string;
  text: string;
}

export interface Component extends PluginPage {
  kind: ComponentKind;
  /** What follows `plugin:` when it is called. */
  name: string;
  frontmatter: Frontmatter;
  /** The other markdown in a skill's folder. */
  references: PluginPage[];
}

export interface Plugin {
  root: string;
  name: string;
  layout: Layout;
  manifest?: Located;
  components: Component[];
  /** What was found wrong while reading. */
  problems: PluginProblem[];
}

type Source = Omit<Plugin, "components">;

/** The paths under a manifest key: one, a list, or a map of names to `{source}`. */
export function declaredPaths(
  manifest: Located | undefined,
  key: string,
): (Located & { data: string })[] {
  if (!manifest) return [];
  const value = childOf(manifest, key);
  const named =
    key === "commands" ? entriesOf(value).map(([, entry]) => childOf(entry, "source")) : [];
  return [value, ...elementsOf(value), ...named].filter(
    (path): path is Located & { data: string } => typeof path.data === "string",
  );
}

export function leavesPlugin(path: string): boolean {
  return /^(\.\.(\/|$)|\/|[A-Za-z]:)/.test(posix.normalize(forwardSlashes(path)));
}

/** The declared paths that stay inside the plugin. */
export function usablePaths(manifest: Located | undefined, key: string): string[] {
  const paths = declaredPaths(manifest, key).map(({ data }) => posix.join(data, "."));
  return paths.filter((path) => !leavesPlugin(path));
}

export function readPages(root: string, files: string[], problems: PluginProblem[]): PluginPage[] {
  return files.flatMap((file) => {
    const text = readText(root, file, problems);
    return text === undefined ? [] : [{ file, text }];
  });
}

function toComponent(
  kind: ComponentKind,
  name: string,
  page: PluginPage,
  problems: PluginProblem[],
): Component {
  const frontmatter = readHostFrontmatter(page.text, page.file, problems);
  const declared = kind === "agent" || kind === "output-style" ? frontmatter.data.name : undefined;
  return {
    ...page,
    kind,
    name: typeof declared === "string" ? declared : name,
    frontmatter,
    references: [],
  };
}

/** Reads commands, agents or output styles. Paths in the manifest replace the default folder. */
function readFileComponents(
  { root, layout, manifest, problems }: Source,
  kind: ComponentKind,
  key: string,
): Component[] {
  const declared = usablePaths(manifest, key);
  return (declared.length > 0 ? declared : [`${layout.prefix}${kind}s`]).flatMap((path) =>
    readPages(root, listMarkdown(root, path), problems).map((page) => {
      const name = page.file === path ? posix.basename(path) : posix.relative(path, page.file);
      return toComponent(kind, name.replace(/\.md$/, "").replaceAll("/", ":"), page, problems);
    }),
  );
}

/** Paths in the manifest add to the default folder. Each is a skill, or a folder of skills. */
function readSkills({ root, layout, manifest, problems }: Source): Component[] {
  // Lists the folder, because on a case-insensitive file system a look-up would also find skill.md.
  const isSkill = (folder: string): boolean =>
    listIfPresent(join(root, folder)).includes("SKILL.md");

  const childrenOf = (folder: string): string[] =>
    listIfPresent(join(root, folder))
      .map((name) => posix.join(folder, name))
      .filter((child) => statOf(root, child)?.isDirectory());

  const searched = [`${layout.prefix}skills`, ...usablePaths(manifest, "skills")];
  const folders = [
    ...new Set(searched.flatMap((path) => (isSkill(path) ? [path] : childrenOf(path)))),
  ].sort();

  return folders.flatMap((folder) => {
    const files = listMarkdown(root, folder);
    const main = posix.join(folder, "SKILL.md");
    if (!isSkill(folder)) {
      const misplaced = files.filter(
        (file) =>
          /\/skill\.md$/i.test(file) && !folders.some((other) => file === `${other}/SKILL.md`),
      );
      const advice = "The host does not load this. A skill is skills/<name>/SKILL.md.";
      problems.push(...misplaced.map((file) => warning("missing-component", { file }, advice)));
      return [];
    }

    const pages = readPages(root, files, problems);
    const references = pages.filter(({ file }) => file !== main);
    return pages
      .filter(({ file }) => file === main)
      .map((page) => ({
        ...toComponent("skill", basename(join(root, folder)), page, problems),
        references,
      }));
  });
}

/**
 * Reads the components that the host would load from a plugin, or from a project's `.claude`
 * folder.
 */
export function readPlugin(root: string, layout: Layout): Plugin {
  const problems: PluginProblem[] = [];
  const manifest = layout.kind === "plugin" ? readJson(root, MANIFEST, problems) : undefined;
  const name = manifest && childOf(manifest, "name").data;
  const source = {
    root,
    layout,
    manifest,
    problems,
    name: typeof name === "string" ? name : basename(root),
  };

  const components = [
    ...readFileComponents(source, "command", "commands"),
    ...readSkills(source),
    ...readFileComponents(source, "agent", "agents"),
    ...readFileComponents(source, "output-style", "outputStyles"),
  ];

  return { ...source, components };
}
