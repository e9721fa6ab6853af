"""Who is asked what and when: the protocol, the records kept under it, and their timing."""
