"""What the statistician and the committees get: exports, the data set and the report."""
