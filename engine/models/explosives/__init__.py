"""The regulation on explosives, and the annexes of its guide."""
