"""`python -m kwls`."""

from kwls.cli import main

if __name__ == "__main__":
    main()
