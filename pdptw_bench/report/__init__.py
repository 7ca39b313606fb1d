"""Terminal tables, figures, HTML and Markdown."""
