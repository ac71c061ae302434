"""RFS I.2.d, and the annexes on explosives."""
