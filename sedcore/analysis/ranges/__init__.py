"""The ranges of answers: each question, put again to the members of a material."""
