"""This package presents results: as terminal tables, figures, HTML, Markdown, LaTeX and CSV."""
