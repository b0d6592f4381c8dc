"""What the reader can say of discards, trips, and the units and kinds of an index or an effort."""
