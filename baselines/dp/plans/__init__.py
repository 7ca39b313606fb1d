"""For each objective, the steps of a proof and the effort that each gets."""
