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
    # The job's own token may not push.
    - git remote set-url origin "$CI_PROJECT_URL.git"
    - git config credential.helper '!f() { echo username=oauth2; echo "password=$GITLAB_TOKEN"; }; f'
    # Change --setup to what installs your project's dependencies.
    - >-
      node /tmp/wavegate/scripts/wavegate.mjs autopilot --multi-story --apply --story "$WAVEGATE_STORY"
      --setup "npm ci" --draft-mr on-green --max-hours 2 --max-cost 10
