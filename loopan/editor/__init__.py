"""The editor: a page to draw a model on, and the local server that answers it."""

from loopan.editor.launch import edit

__all__ = ["edit"]
