"""The model run on a plant's recorded flows."""
