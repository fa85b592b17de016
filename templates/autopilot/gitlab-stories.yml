# Starts a child pipeline with a job for each ready issue. Include it in .gitlab-ci.yml, beside gitlab-story.yml.
# Set the variable WAVEGATE_REPOSITORY to the git address of Wavegate, and the masked variables ANTHROPIC_API_KEY
# and GITLAB_TOKEN, a project access token with the scopes api and write_repository.
# It runs in pipelines that you start or schedule with WAVEGATE_STORIES=yes.
wavegate-plan:
  stage: test
  image: node:22
  rules:
    - if: $WAVEGATE_STORIES == "yes"
  script:
    - git clone --quiet --depth 1 -- "${WAVEGATE_REPOSITORY:?is not set}" /tmp/wavegate
    - node /tmp/wavegate/scripts/wavegate.mjs autopilot --multi-story --max-stories 3 --emit gitlab-pipeline > stories.yml
  artifacts:
    paths:
      - stories.yml

wavegate-stories:
  stage: test
  needs:
    - wavegate-plan
  rules:
    - if: $WAVEGATE_STORIES == "yes"
  trigger:
    include:
      - artifact: stories.yml
        job: wavegate-plan
    strategy: depend
