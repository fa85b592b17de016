import { isAbsolute } from "node:path";
import type { SessionConfig } from "../../config/session-config.ts";
import type { Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { configuredVault, projectPath } from "../../vault/locate-vault.ts";

export interface DocsAudience {
  name: string;
  /** Where its docs live. */
  paths: string[];
  /** What it needs to be told. */
  wants: string;
}

const BUILT_IN_AUDIENCES = new Map([
  [
    "user",
    {
      paths: [
        "README.md",
        "CHANGELOG.md",
        "docs/*.md",
        "docs/user/**",
        "docs/guide/**",
        "docs/guides/**",
      ],
      wants:
        "how to use what changed, with an example that works, and what they must do differently",
    },
  ],
  [
    "dev",
    {
      paths: [
        "CONTRIBUTING.md",
        "ARCHITECTURE.md",
        "CLAUDE.md",
        "AGENTS.md",
        "docs/dev/**",
        "docs/adr/**",
      ],
      wants: "how the change is built and tested, and why it was done this way",
    },
  ],
]);

/** A task writes only inside the project, so a vault outside it is no audience. */
function vaultAudience(root: string, config: SessionConfig): DocsAudience[] {
  const vault = configuredVault(root, config, "write");
  const folder = vault && projectPath(root, vault, "01-projects");
  if (!folder || folder.startsWith("../") || isAbsolute(folder)) return [];

  return [
    {
      name: "vault",
      paths: [`${folder}/**/*.md`],
      wants: "where the project stands, and what was decided",
    },
  ];
}

function slugOf(name: string): string | undefined {
  const words = name.toLowerCase().match(/[a-z\d]+/g);
  return words?.join("-");
}

/** The configured audiences. One that is not built in has its docs in `docs/<name>/`. */
export function audiencesOf(root: string, config: SessionConfig): DocsAudience[] {
  const slugs = config["docs-orchestrator"].audiences
    .map(slugOf)
    .filter((slug) => slug !== undefined);

  return [...new Set(slugs)].flatMap((name) => {
    if (name === "vault") return vaultAudience(root, config);

    const custom = { paths: [`docs/${name}/**`], wants: "what the change means for them" };
    return [{ name, ...(BUILT_IN_AUDIENCES.get(name) ?? custom) }];
  });
}

export function holdsDocsFor({ paths }: DocsAudience, files: readonly string[]): boolean {
  return files.some(scopeMatcher(compileScope(paths, true)));
}

const isProse = (path: string): boolean => /(^|\/)docs?(\/|$)|\.(md|mdx|rst|adoc)$/i.test(path);

/** Whether a task changes the product, as opposed to its tests or its docs. */
export function needsDocs({ kind, role, paths }: Task): boolean {
  return kind === "work" && role.startsWith("impl-") && !paths.every(isProse);
}

export const isDocsTask = ({ paths }: Task): boolean => paths.length > 0 && paths.every(isProse);
