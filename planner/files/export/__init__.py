"""The sheets that Linewright writes."""
