"""The plug-in contract: all that one model family may know of another."""
