"""The genetic algorithms: GA, FCGA and the memetic FCGA."""
