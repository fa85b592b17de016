import { describe, expect, test } from "vitest";
import { scratchDir } from "../support/scratch.ts";
import { corpus, decide } from "./support.ts";

function misjudged(name: string, root?: string) {
  return corpus(name)
    .map((row) => ({ ...row, got: decide(row.command, root ? { root } : {}) }))
    .filter((row) => row.got !== row.expect && !row.limit)
    .map((row) => `${row.got}, not ${row.expect}: ${row.command}`);
}

describe.each(["commands", "more-commands", "fresh-commands", "blind-commands"])(
  "the model-labelled %s",
  (name) => {
    test("get their verdicts in a project under the home folder", () => {
      expect(misjudged(name)).toEqual([]);
    });

    test("get the same verdicts in a project that lies in a temp folder", () => {
      expect(misjudged(name, `${scratchDir({ "shop/src/index.ts": "" })}/shop`)).toEqual([]);
    });
  },
);
