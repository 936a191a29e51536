# Copy to .github/workflows/ to check only the grammars that a pull request changes. diff.yml checks regexes too.
name: Grammar changes

on: pull_request

permissions:
  contents: read

jobs:
  grammar:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          # The checkout is the pull request merged into its base, and its first parent is that base.
          fetch-depth: 2
      - name: Install samelang
        run: cargo install --locked --git https://example.invalid/OWNER/samelang # Put the project's address here.
      - name: Compare with the base
        run: samelang grammar --base HEAD^ --report github --markdown "$GITHUB_STEP_SUMMARY"
