"""Child processes, and the time, cores and memory that a process may use."""
