"""Other people's libraries, each with its solver and its model. They run in a child process."""
