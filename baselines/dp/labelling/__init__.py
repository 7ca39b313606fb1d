"""The labelling algorithm: the dynamic program over the visited set and the last stop."""
