"""The experiment of Jih and Hsu's section 5: its tables, its figures and its claims."""
