# Gives each ready issue a runner of its own. Save it as .github/workflows/wavegate-stories.yml.
# Set the variable WAVEGATE_REPOSITORY to the git address of Wavegate, and the secret ANTHROPIC_API_KEY.
# In the repository's settings, allow GitHub Actions to create pull requests.
# The CI of a pull request that this workflow opens waits until someone with write access approves it.
name: Wavegate stories

on:
  workflow_dispatch:

permissions: {}

env:
  WAVEGATE_REPOSITORY: ${{ vars.WAVEGATE_REPOSITORY }}
  GITHUB_TOKEN: ${{ github.token }}

jobs:
  plan:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      issues: read
    outputs:
      matrix: ${{ steps.stories.outputs.matrix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: git clone --quiet --depth 1 -- "${WAVEGATE_REPOSITORY:?is not set}" "$RUNNER_TEMP/wavegate"
      - id: stories
        run: |
          matrix="$(node "$RUNNER_TEMP/wavegate/scripts/wavegate.mjs" autopilot --multi-story --max-stories 3 --emit github-matrix)"
          echo "matrix=$matrix" >> "$GITHUB_OUTPUT"

  story:
    needs: plan
    # An empty matrix is an error.
    if: fromJSON(needs.plan.outputs.matrix).include[0]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      issues: write
      pull-requests: write
    strategy:
      fail-fast: false
      matrix: ${{ fromJSON(needs.plan.outputs.matrix) }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: |
          git clone --quiet --depth 1 -- "${WAVEGATE_REPOSITORY:?is not set}" "$RUNNER_TEMP/wavegate"
          npm install --global @anthropic-ai/claude-code
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
      # Change --setup to what installs your project's dependencies.
      - env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          WAVEGATE_STORY: ${{ matrix.issue }}
        run: >-
          node "$RUNNER_TEMP/wavegate/scripts/wavegate.mjs" autopilot --multi-story --apply --story "$WAVEGATE_STORY"
          --setup "npm ci" --draft-mr on-green --max-hours 2 --max-cost 10
