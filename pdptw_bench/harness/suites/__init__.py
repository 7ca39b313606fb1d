"""Suite files, the built-in ones among them, and the plan that each stands for."""
