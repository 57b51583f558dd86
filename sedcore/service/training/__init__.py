"""Classes, drills and attempts, as the server keeps them."""
