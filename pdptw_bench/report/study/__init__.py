"""These modules report the experiment of Jih and Hsu's section 5: tables, figures and claims."""
