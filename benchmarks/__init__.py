"""Speed and quality, measured beside peers in the same run. See ``python -m benchmarks -h``."""
