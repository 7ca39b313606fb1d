"""A run folder: one SQLite file that holds the plan and every finished trial."""
