"""The books as they were read: each cell's role, as plain data from which a page is made."""
