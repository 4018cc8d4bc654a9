"""The command line: parsing and printing. Heavy modules load inside the commands."""
