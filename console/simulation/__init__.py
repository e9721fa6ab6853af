"""The real engine with made-up people and a clock that can be moved: the demo and the rehearsal."""
