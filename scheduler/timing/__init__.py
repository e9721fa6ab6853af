"""When things happen: the timetable, keeping it in step with changes, and the engine that wakes what is due."""
