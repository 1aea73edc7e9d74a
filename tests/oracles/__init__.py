"""Slow verifiers that are obviously right, in plain Python sets."""
