name: spec-review
description: Checks each criterion of a PRD or an issue against the code
input: the path of a PRD, or the number of an issue
steps:
  - id: spec
    script: |
      const input = process.env.WAVEGATE_INPUT.trim();
      const issue = /^#?(\d+)$/.exec(input)?.[1];
      if (issue) echo(await $`node ${process.env.WAVEGATE_CLI} issues show ${issue}`);
      else echo(await fs.readFile(input, "utf8"));

  - id: review
    title: Check each criterion against the code
    needs: spec
    prompt: |
      Number the criteria of the specification: its checkboxes and acceptance criteria, and whatever
      else it plainly requires. If it is cut short below, read the rest where the user's input points.
      For each, find the code that meets it and the test that holds it. Report a table with the
      criterion, a verdict (`met`, `partly`, `unmet` or `untested`), and the file and line that show
      it. A name or a comment is no evidence. Begin with the count of each verdict.
