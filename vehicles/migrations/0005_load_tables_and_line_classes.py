from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("vehicles", "0004_one_open_defect_but_halves"),
    ]

    operations = [
        migrations.AddField(
            model_name="vehicle",
            name="line_class",
            field=models.CharField(blank=True, default="", max_length=2),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="load_table",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="vehicletype",
            name="line_class",
            field=models.CharField(blank=True, default="", max_length=2),
        ),
        migrations.AddField(
            model_name="vehicletype",
            name="load_table",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("line_class__in", ["", "A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "E4", "E5"])
                ),
                name="vehicles_vehicle_line_class_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicletype",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("line_class__in", ["", "A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "E4", "E5"])
                ),
                name="vehicles_vehicletype_line_class_known",
            ),
        ),
    ]
