"""Builds, publishes and measures the book. Not part of the installed package."""
