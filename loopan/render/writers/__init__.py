"""Each writer spells a `Document` in one format."""
