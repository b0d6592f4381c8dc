"""Make assessment folders: `create` from the examples or from books, and `cmsy_files` from CMSY's files."""
