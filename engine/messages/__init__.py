"""Sentences, the log and refusals."""
