"""The timetable as files: JSON Lines and spreadsheets."""
