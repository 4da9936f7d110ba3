"""What every subject shares: the table of quantities, arrays and text forms."""
