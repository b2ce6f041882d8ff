"""premia.toml, and the registry of what it can name."""
