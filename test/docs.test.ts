import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "./support/cli.ts";

const manual = readdirSync(join(PLUGIN_ROOT, "docs")).flatMap((name) =>
  name.endsWith(".md") ? `docs/${name}` : [],
);

const proseOf = (page: string) =>
  readFileSync(join(PLUGIN_ROOT, page), "utf8").replace(/^```[\s\S]*?^```/gm, "");

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function relativeLinks(page: string) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    file: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));
}

const leadsSomewhere = ({ file, anchor }) =>
  existsSync(join(PLUGIN_ROOT, file)) && (!anchor || anchorsOf(file).includes(anchor));

test("every relative link in the manual leads to a file and a heading that exist", () => {
  const links = ["README.md", "CONTRIBUTING.md", ...manual].flatMap(relativeLinks);
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const linked = relativeLinks("README.md").map(({ file }) => file);
  expect(manual.filter((page) => !linked.includes(page))).toEqual([]);
});

test("every path on the architecture page exists", () => {
  const paths = [...proseOf("docs/architecture.md").matchAll(/`([\w.-]*\/[\w./-]+)`/g)]
    .map(([, path]) => (path.startsWith("/") ? path : `scripts/src/${path}`))
    .filter((path) => path !== "scripts/src/scripts/src");

  expect(paths).toContain("scripts/src/engine/decide.ts");
  expect(paths.filter((path) => !existsSync(join(PLUGIN_ROOT, path)))).toEqual([]);
});
