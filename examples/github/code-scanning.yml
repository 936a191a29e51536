# Copy to .github/workflows/ to have each changed regex or grammar open an alert in code scanning.
name: Regex alerts

on: pull_request

permissions:
  contents: read
  security-events: write

jobs:
  samelang:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: OWNER/samelang@COMMIT # Put the project's repository and a commit of it here.
        with:
          comment-only: true
          sarif: samelang.sarif
      - uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: samelang.sarif
          category: samelang
