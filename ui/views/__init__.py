"""The tabs of the window. Each shows the document and knows nothing of the others."""
