- id: samelang-grammar
  name: Check what changed in the grammars
  description: Fails if an edit changes the language of an entry rule, unless samelang.toml allows it.
  # Under --from-ref and before a push, samelang takes pre-commit's range in place of HEAD.
  entry: samelang grammar --base HEAD
  language: rust
  # samelang finds the changed grammars itself, including those that samelang.toml names.
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

- id: samelang-diff
  name: Check what changed in the regexes and grammars
  description: Fails if an edit changes what a regex or a grammar matches, unless samelang.toml allows it.
  # Under --from-ref and before a push, samelang takes pre-commit's range in place of HEAD.
  entry: samelang diff --base HEAD
  language: rust
  # samelang finds the changed files itself, and needs them all to follow a pattern from one to another.
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
