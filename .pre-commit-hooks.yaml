# The whole project is checked, since a change to a declaration or a grammar can break files that didn't change.
- id: kwls-check
  name: kwls check
  description: Check programs in keyword languages, and their grammars.
  entry: kwls check
  language: python
  pass_filenames: false
  # A commit that only deletes files has none to match, and would skip the hook.
  always_run: true
