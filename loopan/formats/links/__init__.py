"""Lists of typed links: QPress's notation, with the signs and wrappings that people add."""

from loopan.formats.links.reading import add_all, check_size, is_as_written, looks_like_links, parse
from loopan.formats.links.writing import write

__all__ = ["add_all", "check_size", "is_as_written", "looks_like_links", "parse", "write"]
