import pandas as pd

import pdptw_bench as pb

names = ["Yard", "Mill", "Quay", "Farm", "Inn"]
table = pd.DataFrame(
    [
        [0, 21, 27, 22, 14],
        [18, 0, 20, 25, 29],
        [24, 17, 0, 28, 17],
        [19, 22, 25, 0, 31],
        [11, 26, 14, 28, 0],
    ],
    index=names,
    columns=names,
)
table = table[sorted(names)]  # the same labelled table, its columns in another order
instance = pb.Instance.from_arrays(travel_times=table, return_to_depot=True, objective="travel")
print(pb.solve(instance, "dp:threads=1").cost)
