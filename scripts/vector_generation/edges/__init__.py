"""Cases derived from the specification clause by clause: each range, edge and refusal."""
