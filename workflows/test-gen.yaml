name: test-gen
description: Finds behaviour that no test holds, and writes tests for it
input: the code to test
steps:
  - id: gaps
    title: Find the gaps in the tests
    prompt: |
      Read the code that the user names, and its tests. List the behaviour that could break with no
      test failing: boundaries, errors, and branches that nothing reaches. Give at most ten gaps, the
      riskiest first, each with its file and line, an input, and the result to expect.

  - id: tests
    title: Write the missing tests
    needs: gaps
    prompt: |
      Write a test for each gap that was reported, in the style of the tests around it. Call the real
      code through its public names, and assert on results. Where the code looks wrong, do not hold
      that with a test: leave the case out, and name it in your report.
    paths: ["**"]
    tests: only
    accept:
      - check: test
      - says: Each new test would fail if the behaviour that it names were broken
