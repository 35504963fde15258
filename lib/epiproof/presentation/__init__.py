"""Notebook display, figures, reports and the command line."""
