"""The pages of the manual that are made from the code, in both languages. make_docs.py writes them."""
