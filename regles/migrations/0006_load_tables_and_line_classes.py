from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("regles", "0005_networks"),
    ]

    operations = [
        migrations.AddField(
            model_name="linesection",
            name="line_class",
            field=models.CharField(blank=True, default="", max_length=2),
        ),
        migrations.AddConstraint(
            model_name="linesection",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("line_class__in", ["", "A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "E4", "E5"])
                ),
                name="regles_linesection_line_class_known",
            ),
        ),
    ]
