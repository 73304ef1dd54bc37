from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("vehicles", "0003_keys_of_defects_and_painted_numbers")]

    operations = [
        migrations.AddConstraint(
            model_name="defect",
            constraint=models.UniqueConstraint(
                condition=models.Q(("cleared_at", None), models.Q(("kind", "half-brake"), _negated=True)),
                fields=("vehicle", "kind"),
                name="one_open_defect_of_a_kind",
            ),
        ),
    ]
