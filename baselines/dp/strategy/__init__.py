"""Who gets how much effort, and when. Nothing here raises a bound or changes a network."""
