"""A module or package for each publisher's own layouts."""
