"""The stocks of a folder or a table, with their books and settings checked against each other."""
