"""A module for each kind of package that scripts/release.py makes."""
