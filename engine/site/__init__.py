"""A site as its user edits it: what its file holds, the forms of its phenomena, and zones that follow each edit."""
