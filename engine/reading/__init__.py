"""Users' tables, columns and plans."""
