"""Recipes for the installers (docs/installing.md). They run on the build machine, and are no part of a bundle."""

__all__: list[str] = []
