"""Kinds of source for users' own tables, whoever published them."""
