- id: samelang-grammar
  name: Check what changed in the grammars
  description: Fails if a staged edit changes the language of an entry rule, unless samelang.toml allows it.
  entry: samelang grammar --base HEAD
  language: rust
  # samelang finds the changed grammars itself, including those that samelang.toml names.
  pass_filenames: false
  always_run: true
