"""kwls beside its peers. `make bench` sets up and runs everything; `python -m benchmarks --help` has more."""
