"""The stops, precedences and arcs that a proof works on, and the rules that narrow them."""
