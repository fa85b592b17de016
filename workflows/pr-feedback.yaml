name: pr-feedback
description: Turns a pull request's open review threads and failing CI into tasks, and replies
steps:
  - id: feedback
    run: node "$WAVEGATE_CLI" pr feedback

  - id: address
    title: Address the feedback
    each: feedback
    prompt: |
      Your item is an open review thread or a failing CI job of this branch's pull request. Make the
      change that it calls for. If it asks a question, or you find that it is mistaken, change
      nothing. Your report is posted as the reply, so write it to the reviewer, in a few sentences:
      what you changed, or why you did not.
    paths: ["**"]

  - id: reply
    needs: address
    after: close
    script: |
      const { WAVEGATE_CLI, WAVEGATE_COMMIT, WAVEGATE_PUSHED, WAVEGATE_OUTPUTS } = process.env;
      const { items } = await fs.readJson(`${WAVEGATE_OUTPUTS}/feedback.txt`);
      const reports = JSON.parse(process.env.WAVEGATE_OUTPUT_ADDRESS);
      if (WAVEGATE_COMMIT && !WAVEGATE_PUSHED) {
        echo("The commit is not pushed, so no reply was posted.");
      } else {
        for (const [at, { id, kind }] of items.entries()) {
          if (kind !== "thread" || !reports[at]) continue;
          const input = [reports[at], WAVEGATE_COMMIT].filter(Boolean).join("\n\n");
          await $({ input })`node ${WAVEGATE_CLI} pr reply ${id} --body-file -`;
          echo(`Replied to ${id}`);
        }
      }
