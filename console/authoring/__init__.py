"""Help with writing a study: checking it, the catalogue of instruments, wording sheets and scoring a file."""
