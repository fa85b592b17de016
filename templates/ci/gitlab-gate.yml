# Wavegate's quality gate for GitLab CI. Extend it with a job that installs your project's dependencies:
#
#   quality-gate:
#     extends: .wavegate
#     variables:
#       WAVEGATE_REPOSITORY: <the git address of Wavegate>
#     before_script:
#       - npm ci
.wavegate:
  stage: test
  image: node:22
  variables:
    # The scan of added lines needs the commit that the change started from.
    GIT_DEPTH: "0"
    WAVEGATE_REF: main
    # Outside the project, so that its linter and tests do not see it. An image may bring this folder ready made.
    WAVEGATE_HOME: /tmp/wavegate
  script:
    - |
      if [ ! -d "$WAVEGATE_HOME" ]; then
        git clone --quiet --depth 1 --branch "$WAVEGATE_REF" -- "${WAVEGATE_REPOSITORY:?Set it to the git address of Wavegate.}" "$WAVEGATE_HOME"
      fi
    - |
      # A new branch, a merge request and a push each have their own base. With :ci the gate finds it, and fetches it if need be.
      since="${WAVEGATE_SINCE:-:ci}"
    - >-
      node "$WAVEGATE_HOME/scripts/run-quality-gate.mjs" --variant full-gate --session-start-ref="$since"
      --junit wavegate-junit.xml --code-quality wavegate-code-quality.json
  artifacts:
    when: always
    reports:
      junit: wavegate-junit.xml
      codequality: wavegate-code-quality.json
