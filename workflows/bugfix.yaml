name: bugfix
description: Reproduces a bug with a failing test, finds its cause, and fixes it
input: what goes wrong, and when
steps:
  - id: reproduce
    title: Reproduce the bug with a failing test
    prompt: |
      Write the smallest test that shows the bug that the user describes. Put it with the tests of
      that code, in their style. It has to fail now because of the bug, on an assertion, and pass
      once the bug is gone. Do not fix the bug. If you cannot make it happen, report `failed` and
      say what you tried. Name the test in your report, and quote how it fails.
    paths: ["**"]
    tests: only
    accept:
      - check: test
        fails: true

  - id: fix
    title: Fix the cause
    needs: reproduce
    prompt: |
      A new test shows the bug. Follow the wrong value back to the place where it first goes wrong,
      and be able to say why before you edit. Fix that cause and not the symptom, and look for other
      callers that it breaks in the same way. After `done:`, give the cause, with its file and line.
    paths: ["**"]
    tests: untouched
    accept:
      - check: test
        red-first: true
