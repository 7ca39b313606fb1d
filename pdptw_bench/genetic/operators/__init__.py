"""The paper's operators, which make and score a child."""
