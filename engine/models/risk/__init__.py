"""The rules that lead from effects to decisions."""
