name: Wavegate quality gate
description: Runs a project's typecheck, tests and lint in parallel, and scans added lines for debug artifacts and secrets.
branding:
  icon: check-circle
  color: blue

inputs:
  variant:
    description: full-gate, incremental or baseline.
    default: full-gate
  since:
    description: The ref that changes are measured from. By default the pull request's base, or the commit before a push.
  config:
    description: Commands as JSON, or the path of a JSON file.
  strict:
    description: Whether a failure fails the step in the variants that otherwise only report.
    default: "true"
  integrity:
    description: Whether to look for weakened tests and checks as well, and fail on those that block.
    default: "false"
  junit:
    description: Where to write a JUnit XML report.
  sarif:
    description: Where to write a SARIF report.
  working-directory:
    description: The project's folder.
    default: .

runs:
  using: composite
  steps:
    - name: Run the gate
      shell: node {0}
      working-directory: ${{ inputs.working-directory }}
      # Inputs reach the script only as environment variables, so that none of them can become code.
      env:
        GATE_VARIANT: ${{ inputs.variant }}
        GATE_SINCE: ${{ inputs.since }}
        GATE_CONFIG: ${{ inputs.config }}
        GATE_STRICT: ${{ inputs.strict }}
        GATE_INTEGRITY: ${{ inputs.integrity }}
        GATE_JUNIT: ${{ inputs.junit }}
        GATE_SARIF: ${{ inputs.sarif }}
        GATE_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        GATE_DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: |
        const { spawnSync } = require("node:child_process");
        const { join } = require("node:path");
        const { env } = process;

        // A new branch has no commit before it, and a forced push may have dropped the one that was.
        const forkPoint = (ref) => spawnSync("git", ["merge-base", "HEAD", ref], { encoding: "utf8" }).stdout?.trim();
        const isShallow = spawnSync("git", ["rev-parse", "--is-shallow-repository"], { encoding: "utf8" }).stdout?.trim() === "true";
        const fallback = isShallow ? "" : `origin/${env.GATE_DEFAULT_BRANCH}`;
        const since = env.GATE_SINCE || [env.GATE_BASE, fallback].filter(Boolean).map(forkPoint).find(Boolean);
        if (!since) {
          process.stderr.write("::warning title=Wavegate::No base commit was found, so committed lines are not scanned. Check out with fetch-depth 0, or set the input `since`.\n");
        }

        const options = { variant: env.GATE_VARIANT, "session-start-ref": since, config: env.GATE_CONFIG, junit: env.GATE_JUNIT, sarif: env.GATE_SARIF };
        const args = Object.entries(options).flatMap(([name, value]) => (value ? `--${name}=${value}` : []));
        if (!/^false$/i.test(env.GATE_STRICT)) args.push("--strict");
        const launcher = join(env.GITHUB_ACTION_PATH, "scripts", "run-quality-gate.mjs");
        process.exitCode = spawnSync(process.execPath, [launcher, ...args], { stdio: "inherit" }).status ?? 1;

        if (/^true$/i.test(env.GATE_INTEGRITY)) {
          if (!since) process.stderr.write("::error title=Wavegate::Test integrity cannot be checked without a base commit.\n");
          const cli = join(env.GITHUB_ACTION_PATH, "scripts", "wavegate.mjs");
          const status = since ? spawnSync(process.execPath, [cli, "integrity", "--", since, "HEAD"], { stdio: "inherit" }).status : 1;
          process.exitCode ||= status ?? 1;
        }
