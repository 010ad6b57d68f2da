"""The fuzzer and the soak test. Both use the clients in tests/, and neither is part of the package."""
