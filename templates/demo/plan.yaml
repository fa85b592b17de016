# The plan of `wavegate demo`. In a real session the model writes it.
goal: Export expenses as CSV, with monthly totals
tasks:
  - id: csv
    title: Write the CSV exporter
    role: impl-core
    paths: [src/csv.js, test/csv.test.js]
    brief: Add toCsv(ledger), with a header and one row for each expense.
    accept:
      - run: node --test test/csv.test.js
      - says: Fields that hold commas are quoted
  - id: totals
    title: Add up each month
    role: impl-core
    paths: [src/totals.js, test/totals.test.js]
    brief: Add monthlyTotals(ledger), which maps each month to its cents. March 2025 and March 2026 are two months.
    accept:
      - run: node --test test/totals.test.js
  - id: rates
    title: Convert foreign currencies
    role: impl-core
    paths: [src/rates.js, test/rates.test.js]
    brief: Add toEuros(cents, currency, rates), with the day's exchange rates.
    accept:
      - run: node --test test/rates.test.js
  - id: report
    title: Print the report
    role: impl-polish
    needs: [csv, totals]
    paths: [src/report.js, test/report.test.js, README.md]
    brief: Add report(ledger), the CSV followed by the monthly totals, and describe it in the README.
    accept:
      - run: node --test test/report.test.js
