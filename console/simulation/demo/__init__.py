"""A made-up trial on the real engine, in a browser or a terminal."""
