"""Pages, figures and workbooks, made from the result files alone."""
