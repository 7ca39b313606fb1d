"""The memetic FCGA and its local search."""
