import numpy as np

import pdptw_bench as pb

minutes = np.array(
    [
        [0, 18, 24, 19, 11],
        [18, 0, 17, 22, 26],
        [24, 17, 0, 25, 14],
        [19, 22, 25, 0, 28],
        [11, 26, 14, 28, 0],
    ]
)
times = (minutes * 60).astype("timedelta64[s]")
service = [0, 5, 5, 10, 5]  # minutes
instance = pb.Instance.from_arrays(travel_times=times, service=service, return_to_depot=True)
print(pb.solve(instance, "dp:threads=1").cost)
