name: Release

# `wavegate release create` pushes the tag.
on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          registry-url: https://registry.npmjs.org
      - name: Check that the tag names the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm test test/launcher test/host/install
      - run: node scripts/launcher/pack.mjs
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: wavegate-*.tgz
          if-no-files-found: error
      - name: Publish to npm
        env:
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          if [ -z "$NODE_AUTH_TOKEN" ]; then
            echo "::notice::The package was not published, because the secret NPM_TOKEN is not set."
            exit 0
          fi
          case $GITHUB_REF_NAME in *-*) tag=next ;; *) tag=latest ;; esac
          npm publish ./wavegate-*.tgz --tag "$tag"
