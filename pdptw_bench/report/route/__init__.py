"""One route's timetable, picture or verdict."""
