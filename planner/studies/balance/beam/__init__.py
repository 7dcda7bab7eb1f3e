"""A beam search that fills a station and picks its crew together, on any line. It knows no working order."""
