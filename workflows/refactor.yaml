name: refactor
description: Restructures code while the old tests pass untouched
input: what to restructure, and to what end
steps:
  - id: refactor
    title: Restructure the code
    prompt: |
      Make the change of structure that the user asks for, and no change of behaviour: the same
      results, errors and public names. Work in small steps, and delete what becomes needless. Fix
      no bug on the way; name it in your report.
    paths: ["**"]
    tests: untouched
    accept:
      - check: test
      - says: No behaviour that a caller can see has changed
