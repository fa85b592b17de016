import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  relativeInside,
  resolveEntry,
  resolveTarget,
} from "../../scripts/src/scope/resolve-target.ts";
import { scratchDir } from "../support/scratch.ts";

const posix = test.skipIf(process.platform === "win32");

function linkedTree() {
  const root = scratchDir({ "src/a.ts": "", "other/deep/b.ts": "" });
  const links = {
    door: "../other/deep",
    dangling: "../other/new.ts",
    chain: "dangling",
    loop: "loop",
    far: `${root}/other`,
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, "src", name));

  return root;
}

posix.each([
  ["src/door/b.ts", "other/deep/b.ts"],
  ["src/door/../c.ts", "other/c.ts"],
  ["src/dangling", "other/new.ts"],
  ["src/chain", "other/new.ts"],
  ["src/far//./c.ts", "other/c.ts"],
])("a write to %s lands in %s", (path, place) => {
  const root = linkedTree();
  expect(resolveTarget(`${root}/${path}`)).toBe(join(root, place));
  writeFileSync(`${root}/${path}`, "");
  expect(existsSync(join(root, place))).toBe(true);
});

posix("missing parents and link loops resolve as far as they can", () => {
  const root = linkedTree();
  expect(resolveTarget(`${root}/src/door/x/y/z.ts`)).toBe(`${root}/other/deep/x/y/z.ts`);
  expect(resolveTarget(`${root}/src/none/../door/z.ts`)).toBe(`${root}/other/deep/z.ts`);
  expect(resolveTarget(`${root}/src/loop`)).toBe(`${root}/src/loop`);
});

posix("a link in the last place is the entry itself, unless a slash follows", () => {
  const root = linkedTree();
  const entry = (path) => relativeInside(root, resolveEntry(`${root}/${path}`));
  const paths = [
    "src/door",
    "src/dangling",
    "src/door/",
    "src/door/b.ts",
    "src/door/..",
    "src/door/.",
  ];

  expect(paths.map(entry)).toEqual([
    "src/door",
    "src/dangling",
    "other/deep",
    "other/deep/b.ts",
    "other",
    "other/deep",
  ]);
});

test("a path gets the disk's letter case where the disk ignores it", () => {
  const root = scratchDir({ "Src/a.ts": "" });
  const folder = existsSync(join(root, "src")) ? "Src" : "src";
  expect(resolveTarget(join(root, "src", "new.ts"))).toBe(join(root, folder, "new.ts"));
});

test("only what is under the root is inside it", () => {
  const root = scratchDir();
  const paths = [root, join(root, "a", "b"), join(root, "..a"), join(root, ".."), `${root}-next`];
  expect(paths.map((path) => relativeInside(root, path))).toEqual([
    "",
    "a/b",
    "..a",
    undefined,
    undefined,
  ]);
});
