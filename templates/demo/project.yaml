# The repository that `wavegate demo` starts from: each path, and its content.
CLAUDE.md: |
  # Pocket ledger

  ## Session Config

  test-command: node --test
  typecheck-command: skip
  lint-command: node --check src/ledger.js
  vcs: local
  review: wave
  enforcement: strict
  resource-awareness: false
README.md: |
  # Pocket ledger

  Keeps a list of expenses. Amounts are whole cents.
package.json: |
  {
    "name": "pocket-ledger",
    "private": true,
    "type": "module"
  }
src/ledger.js: |
  export function addExpense(ledger, date, note, cents) {
    if (!Number.isInteger(cents)) throw new TypeError("An amount is whole cents.");
    return [...ledger, { date, note, cents }];
  }

  export const formatCents = (cents) => (cents / 100).toFixed(2);
test/ledger.test.js: |
  import assert from "node:assert/strict";
  import { test } from "node:test";
  import { addExpense, formatCents } from "../src/ledger.js";

  test("an expense is added to the end", () => {
    assert.deepEqual(addExpense([], "2026-03-02", "Tea", 350), [{ date: "2026-03-02", note: "Tea", cents: 350 }]);
  });

  test("cents are shown with two decimals", () => {
    assert.equal(formatCents(350), "3.50");
  });
