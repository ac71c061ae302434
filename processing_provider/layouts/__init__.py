"""What goes on paper: maps and the calculation note. Layouts must be built on the main thread."""
