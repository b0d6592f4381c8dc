"""The settings of an assessment folder: their schema, and how they are loaded."""
