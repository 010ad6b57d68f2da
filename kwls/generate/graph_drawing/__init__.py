"""Pictures of a language's keyword graph, in which each statement is a path of keywords and holes."""
