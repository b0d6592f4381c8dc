"""Making assessment folders: from the examples, from books, or from the files of the CMSY script."""
