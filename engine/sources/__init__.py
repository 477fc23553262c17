"""Bytes from outside, taken in within limits."""
