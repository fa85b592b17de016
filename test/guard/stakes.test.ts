import { expect, test } from "vitest";
import { STATE_NAMES, worldIn } from "./states.ts";
import { corpus, decide } from "./support.ts";

const ROWS = ["stateful-examples", "stateful-commands", "stateful-edges"].flatMap(corpus);

test("every case names a state that is built", () => {
  expect(new Set(ROWS.map(({ state }) => state))).toEqual(new Set(STATE_NAMES));
});

test.each(STATE_NAMES)("the model-labelled commands get their verdicts in the state %s", (name) => {
  const { root, home, temp } = worldIn(name);
  const misjudged = ROWS.filter(({ state }) => state === name)
    .map((row) => ({
      ...row,
      got: decide(row.command.replaceAll("$TMPDIR", temp), { root, home }),
    }))
    .filter((row) => row.got !== row.expect)
    .map((row) => `${row.got}, not ${row.expect}: ${row.command}`);
  expect(misjudged).toEqual([]);
});
