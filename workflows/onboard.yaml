name: onboard
description: Explains a repository to someone who is new to it
steps:
  - id: checks
    run: node "$WAVEGATE_CLI" gate --explain

  - id: history
    run: git log -300 --name-only --format= | grep . | sort | uniq -c | sort -rn | head -20

  - id: guide
    title: Write a guide for a newcomer
    needs: [checks, history]
    prompt: |
      Write a guide of one page for a programmer's first day here, with a focus on the user's input
      if there is any. Say what the project is for, how to run and test it, what each main folder
      holds, and how one typical request or call passes through the code, with files and lines. End
      with the conventions that would surprise a newcomer, and where a first change would go. The
      history step lists the files that change most. State only what you have read.
