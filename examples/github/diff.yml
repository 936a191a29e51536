# Copy to .github/workflows/ to check the regexes and grammars that a pull request changes.
name: Regex changes

on: pull_request

permissions:
  contents: read

jobs:
  samelang:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: OWNER/samelang@COMMIT # Put the project's repository and a commit of it here.
        with:
          # Leave this out to fail until each change is accepted in samelang.toml.
          comment-only: true
