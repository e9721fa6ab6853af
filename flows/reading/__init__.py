"""Reads a reply as an answer. `meanings` is the place to start, and `replies` is the strict reader beneath it."""
