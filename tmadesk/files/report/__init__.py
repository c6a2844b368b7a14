"""The report of a comparison, as a web page or a PDF, and its figures."""
