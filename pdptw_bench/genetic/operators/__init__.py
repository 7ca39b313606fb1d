"""How the paper makes and scores a child."""
