"""Operator training: drills, the live shift with its instruments, and scoring."""
