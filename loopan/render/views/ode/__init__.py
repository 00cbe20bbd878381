"""The wording of results about differential equations."""
