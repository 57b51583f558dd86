"""Answers drawn from scenarios and results."""
