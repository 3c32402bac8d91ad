"""A stage against the MjModel of its source. Each check takes a Match, and yields its faults as sentences."""
