"""Tables of any origin, read as an edge list or as a community matrix."""
