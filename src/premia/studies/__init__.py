"""Studies join staged data to estimators, and declare the tables that come out."""
