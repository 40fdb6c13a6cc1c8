"""The structure: a tree of rigid bodies and modal beams."""
