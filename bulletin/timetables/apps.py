from django.apps import AppConfig


class TimetablesConfig(AppConfig):
    name = "bulletin.timetables"

    def ready(self) -> None:
        from bulletin.journal.recording import written
        from bulletin.timetables.rechecks.noting import note_entries

        written.connect(note_entries)
