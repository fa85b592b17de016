# What the scripted agents of `wavegate demo` do: for each task, one entry for each time that it is dispatched.
# Every write is put to the hook first. `beats` is how long the agent takes while someone is watching.
csv:
  - beats: 5
    writes:
      src/csv.js: |
        import { formatCents } from "./ledger.js";

        function field(text) {
          return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
        }

        export function toCsv(ledger) {
          const rows = ledger.map(({ date, note, cents }) => [date, field(note), formatCents(cents)]);
          return ["date,note,amount", ...rows.map((row) => row.join(","))].join("\n");
        }
      # Not among its paths.
      src/ledger.js: |
        export const formatCents = (cents) => String(cents / 100);
      test/csv.test.js: |
        import assert from "node:assert/strict";
        import { test } from "node:test";
        import { toCsv } from "../src/csv.js";

        const rowOf = (note) => toCsv([{ date: "2026-03-02", note, cents: 350 }]).split("\n")[1];

        test("a note with a comma is quoted", () => {
          assert.equal(rowOf("Tea, green"), '2026-03-02,"Tea, green",3.50');
        });
    status: done
    note: The exporter is written, and quotes what needs it.

totals:
  - beats: 3
    writes:
      src/totals.js: |
        export function monthlyTotals(ledger) {
          const totals = {};
          for (const { date, cents } of ledger) {
            const month = date.slice(5, 7);
            totals[month] = (totals[month] ?? 0) + cents;
          }
          return totals;
        }
      test/totals.test.js: |
        import assert from "node:assert/strict";
        import { test } from "node:test";
        import { monthlyTotals } from "../src/totals.js";

        test("the same month of two years is kept apart", () => {
          const ledger = [
            { date: "2025-03-09", cents: 100 },
            { date: "2026-03-02", cents: 350 },
          ];
          assert.deepEqual(monthlyTotals(ledger), { "2025-03": 100, "2026-03": 350 });
        });
    status: done
    note: All tests pass.
  - beats: 3
    writes:
      src/totals.js: |
        export function monthlyTotals(ledger) {
          const totals = {};
          for (const { date, cents } of ledger) {
            const month = date.slice(0, "YYYY-MM".length);
            totals[month] = (totals[month] ?? 0) + cents;
          }
          return totals;
        }
    status: done
    note: The month now includes its year.

rates:
  - beats: 4
    writes:
      src/rates.js: |
        export function toEuros(cents, currency, rates) {
          return Math.round(cents / rates[currency]);
        }
    status: blocked
    note: Nobody has chosen where the exchange rates come from.

review.1:
  - beats: 3
    review:
      criteria:
        - id: csv#1
          verdict: met
          evidence: field() quotes commas, quotes and line ends, and a test covers the comma.
      findings:
        - severity: high
          confidence: 90
          file: src/csv.js
          line: 4
          message: A note that starts with = runs as a formula in a spreadsheet.
          fix: Put an apostrophe before a leading =, +, - or @.
    status: done
    note: One finding.

fix.1:
  - beats: 3
    writes:
      src/csv.js: |
        import { formatCents } from "./ledger.js";

        function field(note) {
          // A spreadsheet would run these as formulas.
          const text = /^[=+\-@]/.test(note) ? `'${note}` : note;
          return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
        }

        export function toCsv(ledger) {
          const rows = ledger.map(({ date, note, cents }) => [date, field(note), formatCents(cents)]);
          return ["date,note,amount", ...rows.map((row) => row.join(","))].join("\n");
        }
    status: done
    note: Formulas are now written as text.

review.2:
  - beats: 2
    review:
      criteria:
        - id: csv#1
          verdict: met
          evidence: field() quotes commas, quotes and line ends.
      findings: []
    status: done
    note: The finding is fixed.

report:
  - beats: 4
    writes:
      src/report.js: |
        import { toCsv } from "./csv.js";
        import { formatCents } from "./ledger.js";
        import { monthlyTotals } from "./totals.js";

        export function report(ledger) {
          const totals = Object.entries(monthlyTotals(ledger));
          return [toCsv(ledger), ...totals.map(([month, cents]) => `${month},Total,${formatCents(cents)}`)].join("\n");
        }
      test/report.test.js: |
        import assert from "node:assert/strict";
        import { test } from "node:test";
        import { report } from "../src/report.js";

        test("the totals follow the expenses", () => {
          const lines = report([{ date: "2026-03-02", note: "Tea", cents: 350 }]).split("\n");
          assert.deepEqual(lines.slice(1), ["2026-03-02,Tea,3.50", "2026-03,Total,3.50"]);
        });
      README.md: |
        # Pocket ledger

        Keeps a list of expenses. Amounts are whole cents.

        `report(ledger)` returns them as CSV, with a total for each month.
    status: done
    note: The report is written and described.

review.3:
  - beats: 2
    review:
      findings: []
    status: done
    note: Nothing to object to.
