"""Get trials done: in worker processes, here or on a cluster."""
