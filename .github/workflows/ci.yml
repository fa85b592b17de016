name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20]
        include:
          - os: ubuntu-latest
            node: 24
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
          cache-dependency-path: |
            package-lock.json
            test/package-lock.json
            test/tools/package-lock.json
      - name: Install what the sandbox and Wine tests need
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends bubblewrap socat ripgrep wine wine64
          # Ubuntu forbids the user namespaces that bubblewrap makes.
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      # The suite installs what it needs, and runs both `wavegate validate-plugin` and `claude plugin validate --strict`.
      - run: npm run test:all
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run knip
