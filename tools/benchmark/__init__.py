"""The benchmark. `python -m tools.benchmark` runs all of it but the register's."""
