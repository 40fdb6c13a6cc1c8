"""The physics, one family a folder. Families meet only in `contract`."""
