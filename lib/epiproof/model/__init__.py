"""What a system is, and how one is read."""
