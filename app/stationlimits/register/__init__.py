"""The register of authorities: an append-only, hash-chained record. Internal."""
