"""Reading a table of phenomena from a CSV file or a workbook."""
