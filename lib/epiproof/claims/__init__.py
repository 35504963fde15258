"""Evidence, and the verdicts that follow from it."""
