"""The cab's window: the line ahead, in perspective."""

from screens.cab.window.widget import Window

__all__ = ["Window"]
