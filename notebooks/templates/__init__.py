"""Templates for your own problems, one file for each kind. README.md shows how to use them."""
