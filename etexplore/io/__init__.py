"""Reading weather files, and saving results."""
