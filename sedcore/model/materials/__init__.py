"""The slurry: how it settles, how it compresses, and what flocculant does to it."""
