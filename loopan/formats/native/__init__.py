"""loopan's own TOML format: a food web, or any signed digraph as a list of links."""

from loopan.formats.native.keys import VERSION
from loopan.formats.native.reading import parse
from loopan.formats.native.writing import write

__all__ = ["VERSION", "parse", "write"]
