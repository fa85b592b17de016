name: improve
description: Improves any number, such as time, size or a lint count, and keeps only what helps
input: a command that prints the number last. Put "higher" before it if more is better
budget: { agents: 5 }
steps:
  - id: direction
    run: case "$WAVEGATE_INPUT" in "higher "*) echo higher ;; *) echo lower ;; esac

  - id: command
    script: echo(process.env.WAVEGATE_INPUT.replace(/^(higher|lower) /, ""))

  - &improve
    id: lower
    title: Improve the metric
    needs: command
    when: direction == lower
    prompt: |
      The user's input is a command that prints a number. Find what contributes most to that number,
      and make one focused change that improves it without changing behaviour. Leave the command
      and whatever does the measuring alone. Do not repeat an attempt that was put back. If nothing
      worthwhile is left, change nothing and report `done`.
    paths: ["**"]
    tests: untouched
    loop: { max: 5, metric: 'eval "$WAVEGATE_OUTPUT_COMMAND"', better: lower }

  - <<: *improve
    id: higher
    when: direction == higher
    loop: { max: 5, metric: 'eval "$WAVEGATE_OUTPUT_COMMAND"', better: higher }
