name: samelang
description: Find the regexes and grammars that a change edited, and show a string that each now treats differently.
branding:
  icon: check-square
  color: blue

inputs:
  base:
    description: The revision to compare with. By default, the base of the pull request, the merge queue or the push.
    default: ""
  paths:
    description: Files or folders to check, one a line. By default, all that changed.
    default: ""
  config:
    description: The configuration. By default, the nearest samelang.toml.
    default: ""
  comment-only:
    description: Whether to annotate the changes without failing the job.
    default: "false"
  allow-widening:
    description: Whether to pass what is proven only to match more.
    default: "false"
  allow-undecided:
    description: Whether to pass what cannot be decided.
    default: "false"
  sarif:
    description: A file to write the SARIF report to, for code scanning.
    default: ""
  working-directory:
    description: The folder to run in.
    default: .

# Inputs reach the scripts only through the environment, so that a shell never reads one as code.
runs:
  using: composite
  steps:
    - name: Name this version
      id: version
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        digest=$(find Cargo.toml Cargo.lock src -type f | LC_ALL=C sort | xargs cat | git hash-object --stdin)
        echo "key=samelang-$RUNNER_OS-${ImageOS:-}-$RUNNER_ARCH-$digest" >>"$GITHUB_OUTPUT"
    - name: Restore samelang
      id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/samelang
        key: ${{ steps.version.outputs.key }}
    - name: Build samelang
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: cargo install --locked --path . --root "$RUNNER_TEMP/samelang" --target-dir "$RUNNER_TEMP/samelang-build"
    # Saved before the check, since a job that fails would not save it afterwards.
    - name: Save samelang
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/samelang
        key: ${{ steps.version.outputs.key }}
    - name: Check the changes
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        SAMELANG: ${{ runner.temp }}/samelang/bin/samelang
        INPUT_BASE: ${{ inputs.base }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_COMMENT_ONLY: ${{ inputs.comment-only }}
        INPUT_ALLOW_WIDENING: ${{ inputs.allow-widening }}
        INPUT_ALLOW_UNDECIDED: ${{ inputs.allow-undecided }}
        INPUT_SARIF: ${{ inputs.sarif }}
        EVENT_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
      run: bash "$GITHUB_ACTION_PATH/action/check.sh"
