"""These modules show a single route: its timetable, its picture and the verdict on it."""
