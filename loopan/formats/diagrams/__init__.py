"""The files of drawing programs: one module for each, and what their drawings share."""
