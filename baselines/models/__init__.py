"""The models that other people's libraries solve. They run in a child process: see `child`."""
