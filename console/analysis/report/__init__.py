"""One printable page for a steering or monitoring committee."""
