"""Static figures, tables, the explorer and the pickers."""
