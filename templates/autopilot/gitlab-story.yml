# The job that each story extends. Save it as .gitlab/ci/wavegate-story.yml: the child pipeline looks for it there.
.wavegate-story:
  image: node:22
  timeout: 3h
  variables:
    GIT_DEPTH: "0"
    # A checkout that is used again would keep the branches of earlier stories.
    GIT_STRATEGY: clone
  script:
    - git clone --quiet --depth 1 -- "${WAVEGATE_REPOSITORY:?is not set}" /tmp/wavegate
    - npm install --global @anthropic-ai/claude-code
    - git config user.name "$GITLAB_USER_NAME"
    - git config user.email "$GITLAB_USER_EMAIL"
    # The job's own token may not push. The user name keeps the runner's insteadOf from matching this address, and
    # the empty helper, written last, drops the runner's own.
    - git remote set-url origin "$(echo "$CI_PROJECT_URL" | sed 's|://|://oauth2@|').git"
    - |
      cat >> .git/config <<'END'
      [credential]
        helper =
        helper = "!f() { echo username=oauth2; echo password=$GITLAB_TOKEN; }; f"
      END
    # Change --setup to what installs your project's dependencies.
    - >-
      node /tmp/wavegate/scripts/wavegate.mjs autopilot --multi-story --apply --story "$WAVEGATE_STORY"
      --setup "npm ci" --draft-mr on-green --max-hours 2 --max-cost 10
