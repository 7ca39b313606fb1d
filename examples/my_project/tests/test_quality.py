from my_router import route


def test_routes_are_feasible_and_near_the_optimum(pdptw):
    run = pdptw("set:paper", route, first=2, objective="travel", trials=5, evaluations=1000)
    run.require(max_gap=5.0, min_hit_ratio=100)
