"""Never edit this file: its bytes are the version under which the run stores its trials."""


def by_deadline(instance, seed, budget):
    return 1 + instance.arrays.latest[1:].argsort(kind="stable")
