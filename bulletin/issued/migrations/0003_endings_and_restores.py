from django.db import migrations, models

from vehicles.sealing import Seal


class Migration(migrations.Migration):
    dependencies = [
        ("issued", "0002_seal"),
    ]

    operations = [
        migrations.CreateModel(
            name="Restore",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField()),
                ("backup_taken_at", models.DateTimeField()),
                ("last_numbers", models.JSONField()),
                ("first_number", models.PositiveIntegerField()),
                ("feed_offset", models.PositiveBigIntegerField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="event",
            name="reason",
            field=models.CharField(blank=True, default="", max_length=10),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.CheckConstraint(
                condition=models.Q(("reason__in", ["", "ended"])), name="issued_event_reason_known"
            ),
        ),
        Seal("Event"),
        Seal("Restore"),
    ]
