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

        // With :ci the gate finds the base itself, and fetches it if the checkout lacks it.
        const hints = { WAVEGATE_CI_BASE: env.GATE_BASE, WAVEGATE_CI_DEFAULT_BRANCH: env.GATE_DEFAULT_BRANCH };
        const options = { variant: env.GATE_VARIANT, "session-start-ref": env.GATE_SINCE || ":ci", config: env.GATE_CONFIG, junit: env.GATE_JUNIT, sarif: env.GATE_SARIF };
        const args = Object.entries(options).flatMap(([name, value]) => (value ? `--${name}=${value}` : []));
        if (!/^false$/i.test(env.GATE_STRICT)) args.push("--strict");
        const launcher = join(env.GITHUB_ACTION_PATH, "scripts", "run-quality-gate.mjs");
        const gate = spawnSync(process.execPath, [launcher, ...args], { stdio: ["inherit", "pipe", "inherit"], encoding: "utf8", maxBuffer: Infinity, env: { ...env, ...hints } });
        process.stdout.write(gate.stdout ?? "");
        process.exitCode = gate.status ?? 1;

        if (/^true$/i.test(env.GATE_INTEGRITY)) {
          const since = env.GATE_SINCE || (gate.stdout?.startsWith("{") && JSON.parse(gate.stdout).base);
          if (!since) process.stderr.write("::error title=Wavegate::Test integrity cannot be checked without a base commit.\n");
          const cli = join(env.GITHUB_ACTION_PATH, "scripts", "wavegate.mjs");
          const status = since ? spawnSync(process.execPath, [cli, "integrity", "--", since, "HEAD"], { stdio: "inherit" }).status : 1;
          process.exitCode ||= status ?? 1;
        }
