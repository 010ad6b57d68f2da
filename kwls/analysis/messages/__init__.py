"""The wording of problems, in the language's own words."""
