name: heal
description: Cleans up legacy code, once tests have recorded what it does today
input: the code to heal
steps:
  - id: record
    title: Record today's behaviour in characterization tests
    prompt: |
      Write characterization tests for the code that the user names: tests that record what it does
      today, right or wrong. Run the code to learn each expected value, and do not guess. Cover odd
      inputs and errors above all, and mark with a comment whatever looks like a bug.
    paths: ["**"]
    tests: only
    accept:
      - check: test

  - id: workarounds
    title: List the documented workarounds
    prompt: |
      Find the workarounds in the code that the user names: whatever a comment, a commit message or
      a document says is there on purpose, for a bug elsewhere, a customer or a rule. Your report's
      first line is shown to the user, so name each one there with its file and line, or say only
      `none`. Below it, give each one's stated reason, and whether that still holds.

  - id: remove
    needs: record
    when: workarounds != none
    ask: May these workarounds be removed where their reason no longer holds?
    choices: [keep, remove]

  - id: heal
    title: Clean up the code
    needs: [record, workarounds, remove]
    prompt: |
      Make the code that the user names easier to read and to change: plain names, small functions,
      no dead code, no repetition. Its behaviour stays exactly as the tests record it. Keep every
      documented workaround with its comment, unless the step `remove` says "remove".
    paths: ["**"]
    tests: untouched
    accept:
      - check: test
      - says: No documented workaround is gone unless the user chose that
