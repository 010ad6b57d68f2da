import os

# These need editors that only `make test-editors` sets up.
collect_ignore = [] if "KWLS_CODE_SERVER" in os.environ else ["emacs", "vscode"]
