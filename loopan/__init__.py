"""Exact qualitative (loop) analysis of signed digraphs.

Each command of the command line is a function of the same name, whose options are its keyword
arguments. Names are imported on first use, so that ``import loopan`` is instant;
``__init__.pyi`` lists them.

>>> import loopan
>>> loopan.stability("grass *-> hare; hare *-> lynx; grass -* grass").verdict
'S'
"""

import lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
