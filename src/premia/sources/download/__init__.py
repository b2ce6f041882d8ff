"""Getting a file from its publisher, or from a mirror folder."""
